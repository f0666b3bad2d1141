import type { Readable } from 'node:stream';
import type { Transaction } from '../../tx/transaction';
import type { XmlNode } from '../../xml/tree';
import type { BodyReader } from './body-reader';
import { Content } from './content';
import { MessageHeaders } from './headers';
import { type Ending, UnitOfWork } from './unit-of-work';

export type ExchangePattern = 'InOnly' | 'InOut';

/** What the exchanges of one engine share. */
export interface ExchangeSource {
  readonly reader: BodyReader;
  nextId(): string;
}

/** A message's body and headers at one moment. */
export interface Snapshot {
  readonly body: unknown;
  readonly headers: MessageHeaders;
}

/** A message on its way through a route. */
export class Exchange {
  readonly id: string;
  readonly created: number = Date.now();
  pattern: ExchangePattern = 'InOnly';
  /** Case-sensitive values that stay inside the engine. */
  properties: Map<string, unknown>;
  /** The route that the message is in. */
  routeId: string | undefined;
  /** The route that it entered by. */
  fromRouteId: string | undefined;
  /** Once set, no further step runs, here or in a calling route. The message counts as done. */
  stopped = false;
  readonly unit: UnitOfWork;

  /** @internal It was an error handler that set `stopped`. */
  failureHandled = false;
  /** @internal An error handler's own steps are running. */
  handlingFailure = false;
  /** @internal Every step runs inside it. It travels here because async context does not survive queues. */
  transaction: Transaction | undefined;
  /** @internal The OpenTelemetry context of the step that it is in, if spans are recorded. */
  traceContext: unknown;
  /** @internal The message as it entered its route, or began as a part of a split. */
  original: Snapshot | undefined;
  /** @internal The part of a split, or the branch, that it belongs to, with what is to run when that is done. */
  part: { endings?: Ending[] } | undefined;

  readonly #source: ExchangeSource;
  readonly #parent: Exchange | undefined;
  #headers: MessageHeaders;
  #variables: Map<string, unknown> | undefined;
  #body: unknown = null;
  #text: string | undefined;
  #tree: XmlNode | undefined;
  #settled: WeakSet<Error> | undefined;

  /** @internal */
  constructor(source: ExchangeSource, parent?: Exchange, unit = parent?.unit ?? new UnitOfWork()) {
    this.#source = source;
    this.#parent = parent?.unit === unit ? parent : undefined;
    this.id = source.nextId();
    this.unit = unit;
    this.#headers = parent ? parent.headers.copy() : new MessageHeaders();
    this.properties = new Map(parent?.properties);
  }

  get headers(): MessageHeaders {
    return this.#headers;
  }

  /**
   * Text, bytes, any object, or a handle on something not yet read, such as a file.
   * `text()`, `bytes()` and `stream()` read all of them alike.
   */
  get body(): unknown {
    return this.#body;
  }

  set body(body: unknown) {
    if (body === this.#body && !(body instanceof Uint8Array)) return;
    this.#body = body ?? null;
    this.#text = this.#tree = undefined;
  }

  get variables(): Map<string, unknown> {
    return (this.#variables ??= new Map<string, unknown>());
  }

  /** The error that a handler or `doCatch` is dealing with, or last dealt with. */
  get exception(): Error | undefined {
    return this.properties.get('CamelExceptionCaught') as Error | undefined;
  }

  /** @internal The encoding that the source was told to assume. */
  get charset(): string | undefined {
    return this.properties.get('CamelCharsetName') as string | undefined;
  }

  /** @internal Reads other values, such as a header's, as the body is read. */
  get reader(): BodyReader {
    return this.#source.reader;
  }

  /** A header, or failing that a property of the same name, as expressions see it. */
  header(name: string): unknown {
    return this.#headers.get(name) ?? this.properties.get(name);
  }

  /** The body as text; empty if there is none. Bytes are decoded once. */
  text(): string {
    if (!this.reader.isEncoded(this.#body)) return this.reader.text(this.#body);
    return (this.#text ??= this.reader.text(this.#body, this.charset));
  }

  bytes(): Buffer {
    return this.reader.bytes(this.#body, this.charset);
  }

  /** The body's bytes in pieces, however large it is. */
  stream(): Readable {
    return this.reader.stream(this.#body, this.charset);
  }

  /** @internal Whether `tree()` has its answer ready. */
  get isParsed(): boolean {
    return this.#tree !== undefined;
  }

  /** @internal The body as an XML document, parsed once. */
  tree(): XmlNode {
    return (this.#tree ??= this.reader.tree(this.#body, this.charset));
  }

  /** @internal Lets go of the forms of the body that can be made again, ahead of a wait in which none is likely to be read. */
  shed(): void {
    this.#text = this.#tree = undefined;
    if (this.#body instanceof Content) this.#body.shed?.();
  }

  /** A shallow copy within the same unit of work and transaction, for a branch or a part. */
  copy(): Exchange {
    const copy = this.#copyInto(new Exchange(this.#source, this));
    copy.transaction = this.transaction;
    copy.original = this.original;
    copy.part = this.part;
    copy.handlingFailure = this.handlingFailure;
    return copy;
  }

  /**
   * A shallow copy with a unit of work of its own and no transaction, for work that goes its own way.
   * A body that is a handle stays readable only while this exchange's unit of work is held.
   */
  fork(): Exchange {
    return this.#copyInto(new Exchange(this.#source, this, new UnitOfWork()));
  }

  /** Takes over the body, headers, properties and variables of another exchange, such as a branch's result. */
  adopt(other: Exchange): void {
    if (other === this) return;
    other.#passMessageTo(this);
    this.#headers = other.#headers.copy();
    this.properties = new Map(other.properties);
  }

  /** @internal */
  snapshot(): Snapshot {
    return { body: this.#body, headers: this.#headers.copy() };
  }

  /** @internal */
  restore({ body, headers }: Snapshot): void {
    this.body = body;
    this.#headers = headers.copy();
  }

  /** @internal An error handler has had its turn with this error, so no enclosing step or calling route retries it. */
  settle(error: Error): void {
    (this.#settled ??= new WeakSet()).add(error);
    this.#parent?.settle(error);
  }

  /** @internal */
  isSettled(error: Error): boolean {
    return this.#settled?.has(error) ?? false;
  }

  /** @internal A step has dealt with this error and lets the message go on. */
  recover(error: Error): void {
    this.#settled?.delete(error);
    this.properties.set('CamelExceptionCaught', error);
  }

  #copyInto(copy: Exchange): Exchange {
    this.#passMessageTo(copy);
    copy.pattern = this.pattern;
    copy.routeId = this.routeId;
    copy.fromRouteId = this.fromRouteId;
    copy.traceContext = this.traceContext;
    return copy;
  }

  #passMessageTo(other: Exchange): void {
    other.#body = this.#body;
    other.#text = this.#text;
    other.#tree = this.#tree;
    other.#variables = this.#variables && new Map(this.#variables);
  }
}
