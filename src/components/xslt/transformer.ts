import type { Awaitable } from '../../base/awaitable';
import { asBuffer } from '../../base/charset';
import { Content } from '../../engine/message/content';
import type { Exchange } from '../../engine/message/exchange';
import { xmlOptions } from '../../engine/message/xml-options';
import type { Context, EngineContext, StepInfo } from '../../engine/plugin/context';
import { documentIn, isNodes, type PlainValue, variableValue, xmlOptionsFor } from '../../languages/xml-input';
import type { XmlOptions } from '../../xml/options';
import { isCurrent, type Stamp, stamp } from '../../xml/cache';
import { checkXmlSize } from '../../xml/parse';
import { TreeBuilder } from '../../xml/tree';
import type { Input, Stylesheet } from '../../xslt/stylesheet';
import { portableDocument, resourceAt, sizeOf } from '../xml-workers/documents';
import { workerPool } from '../xml-workers/pool';
import type { Resource } from '../xml-workers/protocol';
import { workerSettings } from '../xml-workers/settings';
import type { EngineName, JobResult, TransformJob } from './engine';
import { compileStylesheet } from './engines/guanaco';
import { readModules } from './engines/modules';
import type { Location } from './locations';
import { BytesResult, type Demand, keepsTrees, TreeResult } from './results';

/** In milliseconds. Below this, handing a document to a thread costs the event loop as much as transforming it. */
const WORTH_A_THREAD = 0.5;
/** In milliseconds. A stylesheet that typically takes this long runs on a thread, even for one message at a time. */
const TOO_LONG_FOR_THE_EVENT_LOOP = 25;
/** The share that the latest run has in the typical time. */
const WEIGHT_OF_LATEST = 1 / 8;

/** Stand-ins for the Java objects that Camel passes under these names. */
const BUILT_IN_PARAMETERS = new Set(['exchange', 'in', 'out']);

/** Names are case-sensitive here, also those of headers. */
function parameterValue(exchange: Exchange, name: string): unknown {
  const { headers, properties } = exchange;
  const header = headers.has(name) ? [...headers].find(([written]) => written === name)?.[1] : undefined;
  const value = header ?? properties.get(name) ?? (BUILT_IN_PARAMETERS.has(name) ? exchange.id : undefined);
  return value === undefined ? undefined : variableValue(exchange, value);
}

/** A tree if there is one. Bytes are better left to the stylesheet, which may then strip white space without a copy. */
function inputOf(exchange: Exchange, value: unknown, options: XmlOptions): Input {
  if (value === null) return new TreeBuilder().finish();
  if (value === exchange.body && exchange.isParsed) return documentIn(exchange, value);
  if (!(value instanceof Content)) return typeof value === 'string' ? value : documentIn(exchange, value);
  checkXmlSize(value.size ?? 0, options);
  return value.tree?.() ?? value.bytes();
}

/** The ids of the routes that ask for concurrency, for their inputs or for the parts of one. */
function concurrentRoutes({ routes }: EngineContext): ReadonlySet<string | undefined> {
  const isParallel = (step: StepInfo): boolean => step.traits.has('parallel') || step.children.some(isParallel);
  return new Set(
    routes.filter(({ concurrency, outline }) => concurrency > 1 || isParallel(outline)).map(({ id }) => id),
  );
}

/** One stylesheet of one step. It decides for each message whether to transform it here or on a worker thread. */
export class Transformer {
  /** The stylesheet's files as they were when it was compiled. */
  readonly stamps: Stamp[];
  /** Only our own engine also runs on the main thread. */
  readonly sheet: Stylesheet | undefined;
  private readonly library: TransformJob['library'];
  private readonly resource: Resource;
  private readonly parameters: readonly string[];
  private readonly demand: Demand = { wantsTree: false };
  private readonly minSize: number;
  private readonly log: (text: string) => void;
  private typicalTime = 0;
  private usesFunctions = false;

  constructor(
    location: Location,
    engine: EngineName,
    functions: object | undefined,
    private readonly context: Context,
  ) {
    const mainStamp = stamp(location.file);
    const options = context.service(xmlOptions);
    this.resource = resourceAt(context, location.file, location.text);
    if (engine === 'guanaco') this.sheet = compileStylesheet(this.resource, options, this.watched(functions));
    else this.library = { name: engine, modules: readModules(this.resource, options) };
    const files = this.sheet?.files ?? [...this.library!.modules.texts.keys()];
    this.stamps = [mainStamp, ...files.filter((file) => file !== location.file).map(stamp)];
    this.parameters = (this.sheet ?? this.library!.modules).parameters;
    this.minSize = context.settings(workerSettings).minSize;
    this.log = (text) => context.logger.info({ stylesheet: location.file }, text);
  }

  /** Has a library compile the stylesheet, so that its faults show now. */
  async check(): Promise<void> {
    if (!this.sheet) await this.runJob({ parameters: new Map() });
  }

  /** Without an input, the source is an empty document. */
  transform(exchange: Exchange, input: unknown): Awaitable<Content> {
    const parameters = new Map<string, unknown>();
    for (const name of this.parameters) {
      const value = parameterValue(exchange, name);
      if (value !== undefined) parameters.set(name, value);
    }
    const isHere = this.sheet && !(this.wantsThread(exchange, input) && this.isPortable(parameters));
    return isHere ? this.here(this.sheet, exchange, input, parameters) : this.onThread(exchange, input, parameters);
  }

  private wantsThread(exchange: Exchange, input: unknown): boolean {
    if (input === null) return false;
    if (this.typicalTime >= TOO_LONG_FOR_THE_EVENT_LOOP) return true;
    if (this.typicalTime >= WORTH_A_THREAD && this.isConcurrent(exchange)) return true;
    return (sizeOf(input) ?? 0) >= this.minSize;
  }

  /** A message without a route was sent to the endpoint by the host, which may send many at once. */
  private isConcurrent({ routeId, fromRouteId }: Exchange): boolean {
    const routes = this.context.service(concurrentRoutes);
    return routeId === undefined || routes.has(routeId) || routes.has(fromRouteId);
  }

  /** Notes whether the compiler looks into one of the host's namespaces. */
  private watched(functions: object = {}): object {
    return new Proxy(functions, {
      get: (target, uri): unknown => {
        this.usesFunctions ||= Object.hasOwn(target, uri);
        return Reflect.get(target, uri);
      },
    });
  }

  /** Functions and nodes cannot cross threads, and a thread must not compile other files than were compiled here. */
  private isPortable(parameters: ReadonlyMap<string, unknown>): boolean {
    return !this.usesFunctions && ![...parameters.values()].some(isNodes) && this.stamps.every(isCurrent);
  }

  private here(
    sheet: Stylesheet,
    exchange: Exchange,
    input: unknown,
    parameters: ReadonlyMap<string, unknown>,
  ): Content {
    const began = performance.now();
    const options = xmlOptionsFor(this.context, exchange, input);
    const document = inputOf(exchange, input, options);
    const { file, charset } = options;
    const run = { file, charset, parameter: (name: string) => parameters.get(name), onMessage: this.log };
    // The next result is made as a tree only if this one is asked for as one.
    const asTree = this.demand.wantsTree && keepsTrees(sheet.output);
    this.demand.wantsTree = false;
    let result: Content;
    if (asTree) result = new TreeResult(sheet.toTree(document, run), sheet, this.demand);
    else {
      const { content, encoding } = sheet.toBytes(document, run);
      result = new BytesResult(content, encoding, this.demand);
    }
    this.took(performance.now() - began);
    return result;
  }

  private async onThread(exchange: Exchange, input: unknown, given: ReadonlyMap<string, unknown>): Promise<Content> {
    const parameters = new Map(
      Array.from(given, ([name, value]) => [
        name,
        isNodes(value) ? ([value].flat()[0]?.text ?? '') : (value as PlainValue),
      ]),
    );
    const document = await portableDocument(this.context, exchange, input ?? '<_/>');
    const { transformed, milliseconds } = await this.runJob({ document, parameters });
    this.took(milliseconds);
    return new BytesResult(asBuffer(transformed!.content), transformed!.encoding, this.demand);
  }

  private runJob(work: Pick<TransformJob, 'document' | 'parameters'>): Promise<JobResult> {
    const job: TransformJob = { library: this.library, resource: this.resource, ...work };
    return this.context.service(workerPool).run('xslt', job, this.log);
  }

  private took(milliseconds: number): void {
    this.typicalTime += (milliseconds - this.typicalTime) * WEIGHT_OF_LATEST;
  }
}
