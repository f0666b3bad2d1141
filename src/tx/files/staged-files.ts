import fs from 'node:fs';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { andThen, type Awaitable } from '../../base/awaitable';
import { DataError } from '../../base/errors';
import { asOutageIfDenied } from '../errors';
import type { Savepoint } from '../resource';
import { AppendBuffer } from './append-buffer';
import type { ArchiveAction, FileAction, IfExists } from './file-action';
import { exists, namesIn, removeFile, withFolder } from './moves';

/** Text is written as UTF-8. */
export type Content = string | Uint8Array | AsyncIterable<Uint8Array>;

/** What staged files need from their transaction. */
export interface Stage {
  /** Throws unless the transaction can take more work. A read-only one may still acknowledge its input. */
  check(writes?: boolean): void;
  /** A fresh hidden name for a file in this folder. */
  name(folder: string): string;
  /** Waits for earlier transactions that are committing a change to this file. */
  settled(target: string): Awaitable<void>;
  doom(cause: unknown): void;
  sync(files: string[]): Promise<void>;
}

export interface WriteOptions {
  readonly ifExists?: IfExists;
  readonly mode?: number;
  /** The file's modification time, in epoch milliseconds. */
  readonly modified?: number;
}

type Change = Exclude<FileAction, ArchiveAction>;

/**
 * One transaction's changes to local files. Paths are absolute. Nothing shows until the commit, which applies the
 * changes in the order in which they were made. Missing folders are created.
 */
export class StagedFiles {
  readonly #stage: Stage;
  readonly #buffer = new AppendBuffer();
  /** Set while nothing has been staged since the last sync began. */
  #synced: Promise<void> | undefined;
  #changes: Change[] = [];
  #archives: ArchiveAction[] = [];
  #latest = new Map<string, Change>();
  /** For each open savepoint, the sizes that staged files had before they were appended to. */
  readonly #marks: Map<string, number>[] = [];
  /** The streamed writes in progress, by staged file. */
  readonly #writing = new Map<string, Promise<void>>();

  constructor(stage: Stage) {
    this.#stage = stage;
  }

  /** Writes a whole file. A done-file is a later `write`, and so appears after the file that it announces. */
  write(target: string, content: Content, options: WriteOptions = {}): Awaitable<void> {
    const { ifExists = 'replace', mode, modified } = options;
    const earlier = this.#latest.get(target);
    const staged = this.#newName(target);
    const change: Change = { op: 'publish', target, staged, ...(ifExists === 'replace' ? {} : { ifExists }) };
    return andThen(this.#create(change, content), () => {
      if (modified !== undefined) fs.utimesSync(stagedPath(change), new Date(), new Date(modified));
      if (mode !== undefined) fs.chmodSync(stagedPath(change), mode);
      if (earlier && ifExists === 'replace' && this.#marks.length === 0) this.#supersede(earlier);
    });
  }

  /** Adds to the end of a file, creating it if need be. All appends to one file share one staged file. */
  append(target: string, content: Content): Awaitable<void> {
    this.#stage.check();
    this.#synced = undefined;
    const earlier = this.#latest.get(target);
    if (!earlier || earlier.op === 'delete' || (earlier.op === 'publish' && isConditional(earlier))) {
      return this.#create({ op: 'append', target, staged: this.#newName(target) }, content);
    }
    const file = stagedPath(earlier);
    const busy = this.#writing.get(file);
    if (busy) return busy.then(() => this.append(target, content));
    const mark = this.#marks.at(-1);
    if (mark && !mark.has(file)) mark.set(file, fs.statSync(file).size);
    if (isWhole(content)) return this.#orDoom(() => this.#buffer.add(file, content));
    this.#flush();
    return this.#put(file, content, 'a', (error) => this.#stage.doom(error));
  }

  delete(target: string): Awaitable<void> {
    return this.#create({ op: 'delete', target, staged: this.#newName(target) }, '');
  }

  /** Moves an input to `to`, or deletes it, after all other changes, unless it is no longer the file with this identity. */
  archive(file: string, identity: string, to?: string): void {
    this.#stage.check(false);
    this.#archives.push({ op: 'archive', target: file, identity, to });
  }

  /** Whether the file exists as this transaction sees it. */
  exists(target: string): Awaitable<boolean> {
    const latest = this.#latest.get(target);
    return latest ? latest.op !== 'delete' : andThen(this.#stage.settled(target), () => exists(target));
  }

  /** The file's content as this transaction sees it, or undefined if there is no such file. */
  async read(target: string): Promise<Buffer | undefined> {
    await this.#stage.settled(target);
    this.#flush();
    const latest = this.#latest.get(target);
    if (latest?.op === 'delete') return undefined;
    if (latest?.op === 'publish' && !isConditional(latest)) return fs.readFileSync(stagedPath(latest));
    let content = exists(target) ? fs.readFileSync(target) : undefined;
    for (const change of latest ? this.#changes : []) {
      if (change.target !== target) continue;
      const staged = fs.readFileSync(stagedPath(change));
      if (change.op === 'delete') content = undefined;
      else if (change.op === 'append') content = Buffer.concat([content ?? Buffer.alloc(0), staged]);
      else if (!content || !isConditional(change)) content = staged;
    }
    return content;
  }

  /** The sorted names in a folder as this transaction sees them, without hidden ones. */
  list(folder: string): string[] {
    const names = new Set(namesIn(folder));
    for (const [target, { op }] of this.#latest) {
      if (path.dirname(target) !== folder) continue;
      if (op === 'delete') names.delete(path.basename(target));
      else names.add(path.basename(target));
    }
    return [...names].filter((name) => !name.startsWith('.')).sort();
  }

  /** @internal Completes the staged files and makes them durable. A failure may be left unread. */
  sync(): Promise<void> {
    this.#flush();
    if (!this.#synced) (this.#synced = this.#stage.sync(this.#changes.map(stagedPath))).catch(() => undefined);
    return this.#synced;
  }

  /** @internal Begins a sync early, if it can. A failure has doomed the transaction, or shows again in `sync`. */
  syncAhead(): void {
    try {
      if (!this.busy) void this.sync();
    } catch (error) {
      this.#stage.doom(error);
    }
  }

  /** @internal */
  get actions(): FileAction[] {
    return [...this.#changes, ...this.#archives];
  }

  /** @internal Whether a streamed write has not ended. */
  get busy(): boolean {
    return this.#writing.size > 0;
  }

  /** @internal */
  savepoint(): Savepoint {
    this.#flush();
    const [changes, archives] = [this.#changes.length, this.#archives.length];
    const sizes = new Map<string, number>();
    this.#marks.push(sizes);
    return {
      release: () => {
        this.#marks.pop();
        const outer = this.#marks.at(-1);
        for (const [file, size] of sizes) if (outer && !outer.has(file)) outer.set(file, size);
      },
      rollback: () => {
        this.#marks.pop();
        this.#buffer.drop();
        this.#synced = undefined;
        for (const [file, size] of sizes) if (exists(file)) fs.truncateSync(file, size);
        this.#archives.length = archives;
        for (const change of this.#changes.splice(changes)) removeFile(stagedPath(change));
        this.#latest = new Map(this.#changes.map((change) => [change.target, change]));
      },
    };
  }

  /** @internal Removes every staged file. */
  async discard(): Promise<void> {
    await Promise.allSettled(this.#writing.values());
    this.#buffer.drop();
    for (const change of this.#changes) removeFile(stagedPath(change));
    this.#changes = [];
    this.#archives = [];
    this.#latest.clear();
  }

  #flush(): void {
    this.#orDoom(() => this.#buffer.flush());
  }

  /** Part of an append may be in the file, so a caller that swallows its failure must not get a commit. */
  #orDoom(write: () => void): void {
    try {
      write();
    } catch (error) {
      this.#stage.doom(error);
      throw asOutageIfDenied(error);
    }
  }

  #newName(target: string): string {
    this.#stage.check();
    this.#synced = undefined;
    return this.#stage.name(path.dirname(target));
  }

  #create(change: Change, content: Content): Awaitable<void> {
    const earlier = this.#latest.get(change.target);
    this.#changes.push(change);
    this.#latest.set(change.target, change);
    const forget = (): void => {
      this.#changes = this.#changes.filter((other) => other !== change);
      if (earlier) this.#latest.set(change.target, earlier);
      else this.#latest.delete(change.target);
      if (fs.existsSync(stagedPath(change))) removeFile(stagedPath(change));
    };
    return andThen(this.#put(stagedPath(change), content, 'wx', forget), () => {
      try {
        checkTarget(change);
      } catch (error) {
        forget();
        throw asOutageIfDenied(error);
      }
    });
  }

  /** Drops a change that a later one overwrites, so that rewriting one file many times stages it once. */
  #supersede(change: Change): void {
    if (change.op !== 'publish' || change.ifExists || this.#writing.has(stagedPath(change))) return;
    const index = this.#changes.lastIndexOf(change);
    if (index < 0) return;
    this.#changes.splice(index, 1);
    this.#buffer.drop(stagedPath(change));
    removeFile(stagedPath(change));
  }

  #put(file: string, content: Content, flag: 'wx' | 'a', onFailure: (error: unknown) => void): Awaitable<void> {
    const fail = (error: unknown): never => {
      onFailure(error);
      throw asOutageIfDenied(error);
    };
    try {
      if (isWhole(content)) {
        return withFolder(file, () => fs.writeFileSync(file, content, { flag }));
      }
      const fd = withFolder(file, () => fs.openSync(file, flag));
      const writing = pipeline(content, fs.createWriteStream(file, { fd }))
        .catch(fail)
        .finally(() => this.#writing.delete(file));
      this.#writing.set(file, writing);
      return writing;
    } catch (error) {
      return fail(error);
    }
  }
}

function isWhole(content: Content): content is string | Uint8Array {
  return typeof content === 'string' || ArrayBuffer.isView(content);
}

export function stagedPath({ target, staged }: { target: string; staged: string }): string {
  return path.join(path.dirname(target), staged);
}

/** Refuses now what could never be published: a name that is too long or is a folder's, or a file closed to appends. */
function checkTarget({ op, target }: Change): void {
  const stats = fs.lstatSync(target, { throwIfNoEntry: false });
  if (stats?.isDirectory()) throw new DataError(`${target} is a folder`, { javaClass: 'java.io.IOException' });
  if (stats && op === 'append') fs.accessSync(target, fs.constants.W_OK);
}

/** Whether a file that is already there would keep its name and content. */
function isConditional({ ifExists }: { ifExists?: IfExists }): boolean {
  return ifExists === 'discard' || ifExists === 'keep-both';
}
