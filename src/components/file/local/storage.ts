import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { andThen, type Awaitable, isPromise } from '../../../base/awaitable';
import { errorCode } from '../../../base/errors';
import type { Content } from '../../../engine/message/content';
import type { Exchange } from '../../../engine/message/exchange';
import type { EngineContext } from '../../../engine/plugin/context';
import { transactions } from '../../../engine/transactions/service';
import { exists, fileIdentity, freeName, removeFile } from '../../../tx/files/moves';
import type { Transaction } from '../../../tx/transaction';
import type { Archived, Archiving, Entry, Facts, Input, Kind, Output, Storage } from '../storage';
import { writeFailure } from '../failures';
import { InputContent } from './input-content';
import { errorOf, Lane } from '../../../tx/disk/lane';
import { stage } from './staging';
import { Writer } from './writer';

const NO_THROW = { throwIfNoEntry: false } as const;
const LEADS_NOWHERE = new Set(['ENOENT', 'ENOTDIR', 'ELOOP', 'ENAMETOOLONG']);

function kindOf(entry: fs.Stats | fs.Dirent): Kind {
  return entry.isFile() ? 'file' : entry.isDirectory() ? 'folder' : entry.isSymbolicLink() ? 'link' : 'other';
}

function nothingIfMissing(error: unknown): undefined {
  if (!LEADS_NOWHERE.has(errorCode(error) ?? '')) throw error;
}

/** A backlog keeps one of these for each file, so it holds numbers only. */
class LocalFacts implements Facts {
  readonly kind: Kind;
  readonly size: number;
  readonly modified: number;
  readonly changed: number;
  readonly #inode: number;
  readonly #born: number;

  constructor(stats: fs.Stats) {
    this.kind = kindOf(stats);
    this.size = stats.size;
    this.modified = stats.mtimeMs;
    this.changed = stats.ctimeMs;
    this.#inode = stats.ino;
    this.#born = stats.birthtimeMs;
  }

  get identity(): string {
    return fileIdentity({
      ino: this.#inode,
      size: this.size,
      mtimeMs: this.modified,
      birthtimeMs: this.#born,
    } as fs.Stats);
  }
}

/** The disks of this machine. Single calls are synchronous; syncs, and what may run behind a route, go in batches. */
class LocalStorage implements Storage {
  readonly path = path;
  readonly isLocal = true;
  readonly #project: string;
  readonly #writer: Writer;
  readonly #archives: Lane<Archiving>;

  constructor(engine: EngineContext) {
    const { runner } = engine.service(transactions).coordinator.disk;
    this.#project = engine.folder + path.sep;
    this.#writer = new Writer(engine, runner);
    this.#archives = new Lane((jobs) => runner.run({ kind: 'archive', jobs }));
    // Recovery removes the hidden files that a killed process left.
    engine.onStart(() => engine.service(transactions).recover());
    engine.onStop(async () => void (await Promise.all([this.#writer.close(), this.#archives.idle])));
  }

  nameOf(file: string): string {
    return file.startsWith(this.#project) ? file.slice(this.#project.length) : file;
  }

  async list(folder: string, kinds: boolean): Promise<Entry[] | undefined> {
    const read = promisify(fs.readdir);
    try {
      if (!kinds) return (await read(folder)).map((name) => ({ name }));
      return (await read(folder, { withFileTypes: true })).map((entry) => ({ name: entry.name, kind: kindOf(entry) }));
    } catch (error) {
      return nothingIfMissing(error);
    }
  }

  stat(file: string, follow = false): Facts | undefined {
    try {
      const stats = follow ? fs.statSync(file, NO_THROW) : fs.lstatSync(file, NO_THROW);
      return stats && new LocalFacts(stats);
    } catch (error) {
      return nothingIfMissing(error);
    }
  }

  realPath(file: string): string | undefined {
    try {
      return fs.realpathSync.native(file);
    } catch (error) {
      return nothingIfMissing(error);
    }
  }

  makeFolder(folder: string, mode?: number): void {
    const first = fs.mkdirSync(folder, { recursive: true });
    if (first === undefined || mode === undefined) return;
    for (let made = folder; made.length >= first.length; made = path.dirname(made)) fs.chmodSync(made, mode);
  }

  create(file: string, text: string): boolean {
    try {
      fs.writeFileSync(file, text, { flag: 'wx' });
      return true;
    } catch (error) {
      if (errorCode(error) === 'EEXIST') return false;
      throw error;
    }
  }

  remove(file: string): void {
    removeFile(file);
  }

  freeName(file: string): string {
    return freeName(file);
  }

  open(input: Input): Content {
    return new InputContent(input);
  }

  async archive(archiving: Archiving): Promise<Archived> {
    const result = await this.#archives.ask(archiving);
    if (typeof result === 'object') throw errorOf(result);
    return result!;
  }

  stageArchive({ file, identity, to }: Archiving, transaction: Transaction): void {
    transaction.files.archive(file, identity, to);
  }

  exists(file: string, transaction: Transaction | undefined): Awaitable<boolean> {
    return this.#sorted(file, () =>
      transaction ? transaction.files.exists(file) : andThen(this.#writer.settled(file), () => exists(file)),
    );
  }

  write(output: Output, { transaction, unit }: Exchange): Awaitable<void> {
    return this.#sorted(output.target, () =>
      transaction ? stage(output, transaction.files) : (this.#writer.write(output, unit) as Awaitable<void>),
    );
  }

  caughtUp(): Awaitable<void> {
    return this.#writer.caughtUp();
  }

  /** Runs work on an output, and says of its failure whether the message or the disk is at fault. */
  #sorted<T>(target: string, work: () => Awaitable<T>): Awaitable<T> {
    try {
      const result = work();
      return isPromise(result) ? result.catch((error: unknown) => Promise.reject(writeFailure(error, target))) : result;
    } catch (error) {
      throw writeFailure(error, target);
    }
  }
}

export const localStorage = (engine: EngineContext): Storage => new LocalStorage(engine);
