import { andThen, type Awaitable } from '../../../base/awaitable';
import { checkCharset } from '../../../base/charset';
import { DataError, OutageError, toError } from '../../../base/errors';
import type { Content } from '../../../engine/message/content';
import type { Exchange } from '../../../engine/message/exchange';
import type { EndpointContext } from '../../../engine/plugin/context';
import type { Processor } from '../../../engine/plugin/contracts';
import { destination, type Destination } from '../destination';
import { FILE_FAILURE } from '../failures';
import { Folder } from '../folder';
import { type Handovers, handovers } from '../handovers';
import { setFileHeaders } from '../headers';
import { asName, DoneFileName } from '../names';
import type { Bytes, Output } from '../storage';
import { Turns } from '../turns';
import { bodyEncoder } from './body';
import { endsFileRoute } from './last-step';
import { checkProducerOptions, parseMode, type ProducerOptions } from './options';
import { Targets } from './target';

type Extras = Pick<Output, 'temporary' | 'moveExisting'>;

const EXISTING: Readonly<Record<ProducerOptions['fileExist'], Output['existing']>> = {
  Override: 'replace',
  TryRename: 'replace',
  Move: 'replace',
  Append: 'append',
  Fail: 'keep',
  Ignore: 'keep',
};

class FileProducer {
  readonly #targets: Targets;
  readonly #encode: (exchange: Exchange, name: string) => Bytes;
  readonly #doneFile: DoneFileName | undefined;
  readonly #moveExisting: Destination | undefined;
  readonly #mode: number | undefined;
  readonly #folderMode: number | undefined;
  readonly #handovers: Handovers;
  readonly #turns = new Turns();
  #endsRoute = false;
  #folderIsThere = false;

  constructor(
    private readonly folder: Folder,
    private readonly options: ProducerOptions,
    private readonly context: EndpointContext,
  ) {
    const { doneFileName, moveExisting, jailStartingDirectory } = options;
    this.#targets = new Targets(folder, options);
    this.#encode = bodyEncoder(options);
    this.#doneFile = doneFileName === undefined ? undefined : new DoneFileName(doneFileName);
    this.#moveExisting = moveExisting && destination(folder, moveExisting, jailStartingDirectory);
    this.#mode = parseMode('chmod', options.chmod);
    this.#folderMode = parseMode('chmodDirectory', options.chmodDirectory);
    this.#handovers = context.service(handovers);
    context.onLoaded(() => void (this.#endsRoute = endsFileRoute(context)));
  }

  send(exchange: Exchange): Awaitable<void> {
    return andThen(this.#targets.of(exchange), (target) => {
      const sent = andThen(this.#prepareFolder(target), () => this.#inTurn(target, exchange));
      return andThen(sent, () => {
        this.#targets.used(exchange);
        exchange.headers.set('CamelFileNameProduced', this.folder.show(target));
      });
    });
  }

  #prepareFolder(target: string): Awaitable<void> {
    if (this.#folderIsThere && this.#folderMode === undefined) return undefined;
    const { storage, root, shown } = this.folder;
    return (async () => {
      try {
        if (this.options.autoCreate) await storage.makeFolder(root, this.#folderMode);
        else if (!(await storage.stat(root, true))) throw new Error('it does not exist, and autoCreate is off');
      } catch (cause) {
        const reason = `cannot write into ${shown}: ${toError(cause).message}`;
        throw new OutageError(reason, { cause, javaClass: FILE_FAILURE });
      }
      if (this.#folderMode !== undefined) await storage.makeFolder(storage.path.dirname(target), this.#folderMode);
      this.#folderIsThere = this.options.autoCreate;
    })();
  }

  /** Of two messages that must not overwrite each other, the second looks only after the first has written. */
  #inTurn(target: string, exchange: Exchange): Awaitable<void> {
    const { fileExist } = this.options;
    if (fileExist !== 'Fail' && fileExist !== 'Ignore') return this.#write(target, exchange);
    const { transaction } = exchange;
    const { storage } = this.folder;
    if (transaction) {
      return andThen(transaction.lock(`file:${storage.nameOf(target)}`), () => this.#writeIfFree(target, exchange));
    }
    return this.#turns.run(target, () => this.#writeIfFree(target, exchange));
  }

  #writeIfFree(target: string, exchange: Exchange): Awaitable<void> {
    return andThen(this.folder.storage.exists(target, exchange.transaction), (exists) => {
      if (!exists) return this.#write(target, exchange);
      if (this.options.fileExist === 'Ignore') return undefined;
      throw new DataError(`${this.folder.show(target)} already exists, and fileExist is Fail`, {
        javaClass: FILE_FAILURE,
      });
    });
  }

  #write(target: string, exchange: Exchange): Awaitable<void> {
    const { folder, options } = this;
    const { storage } = folder;
    const { fileExist } = options;
    return andThen(this.#extras(target, exchange), (extras) => {
      const content = this.#encode(exchange, folder.show(target));
      const output: Output = {
        target,
        content,
        existing: EXISTING[fileExist],
        temporary: extras?.temporary,
        moveExisting: extras?.moveExisting,
        doneFile: this.#doneFile && this.#beside(target, this.#doneFile.for(storage.path.basename(target))),
        mode: this.#mode,
        modified: options.keepLastModified ? modifiedTime(exchange) : undefined,
        queue: this.#endsRoute && this.#nextInputIgnores(exchange) ? this.context.step.id : undefined,
      };
      const size = Buffer.isBuffer(content) ? content.length : (exchange.body as Content).size;
      if (fileExist !== 'Append' && size !== undefined && storage.isLocal) this.#handovers.written(target, size);
      return andThen(storage.write(output, exchange), () => {
        const path = storage.isLocal ? target : storage.nameOf(target);
        this.context.emit({ type: 'file.written', exchangeId: exchange.id, path });
      });
    });
  }

  /** A file that is appended to or has a fixed name may be the route's own notes, which its next input reads. */
  #nextInputIgnores({ properties }: Exchange): boolean {
    return this.options.fileExist === 'Append'
      ? properties.get('CamelSplitComplete') === false
      : !this.#targets.isFixed;
  }

  #extras(target: string, exchange: Exchange): Promise<Extras> | undefined {
    const { tempPrefix, tempFileName } = this.options;
    if (tempPrefix === undefined && !tempFileName && !this.#moveExisting) return undefined;
    const described = (name?: string): Exchange => {
      const copy = exchange.copy();
      setFileHeaders(copy, this.folder, target, undefined, name);
      return copy;
    };
    return (async () => ({
      temporary: await this.#temporary(target, described),
      moveExisting: await this.#moveExisting?.(target, described),
    }))();
  }

  /** Only the fixed beginning of the option may lead to another folder. */
  async #temporary(target: string, described: (name: string) => Exchange): Promise<string | undefined> {
    const { tempPrefix, tempFileName, jailStartingDirectory } = this.options;
    const { storage } = this.folder;
    const bare = storage.path.basename(target);
    if (!tempFileName) return tempPrefix ? this.#beside(target, tempPrefix + bare) : undefined;
    const exchange = described(bare);
    const name = asName(await tempFileName(exchange), exchange);
    const temporary = this.#beside(target, name);
    const root = this.#beside(target, (tempFileName.text ?? '').replace(/\$.*/s, '').replace(/[^/\\]*$/, ''));
    if (jailStartingDirectory) await new Folder(storage, root, this.folder.show(root)).confine(temporary, name);
    return temporary === target ? undefined : temporary;
  }

  #beside(target: string, name: string): string {
    const { path } = this.folder.storage;
    return path.resolve(path.dirname(target), name);
  }
}

function modifiedTime({ headers }: Exchange): number | undefined {
  const time = Number(headers.get('CamelFileLastModified') ?? NaN);
  return Number.isFinite(time) ? time : undefined;
}

export function createProducer(folder: Folder, options: ProducerOptions, context: EndpointContext): Processor {
  checkProducerOptions(options);
  checkCharset(options.charset);
  const producer = new FileProducer(folder, options, context);
  return (exchange) => producer.send(exchange);
}
