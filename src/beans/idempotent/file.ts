import fs from 'node:fs';
import path from 'node:path';
import { decodeTextLeniently } from '../../base/charset';
import type { EngineContext } from '../../engine/plugin/context';
import { defineBean } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { transactions } from '../../engine/transactions/service';
import type { Transaction } from '../../tx/transaction';
import { KeyDraft } from './draft';
import type { IdempotentRepository } from './repository';

const NEWLINE = 0x0a;

/** A key takes one line, whatever it holds. */
function lineOf(key: string): string {
  return /[\r\n]|^"/.test(key) ? JSON.stringify(key) : key;
}

/** Keys in a text file, one a line, as Camel keeps them. Other processes may add to it, and people may edit it. */
class FileKeys implements IdempotentRepository {
  #lines = new Set<string>();
  #read: { ino: number; size: number; mtimeMs: number; isOpenLine: boolean } | undefined;
  #shared: { changes: Map<string, boolean>; saved: Promise<void> } | undefined;

  constructor(
    private readonly engine: EngineContext,
    private readonly file: string,
  ) {}

  contains(key: string, transaction?: Transaction): boolean {
    const line = lineOf(key);
    return (transaction?.enlisted(this) as KeyDraft | undefined)?.changes.get(line) ?? this.#current().has(line);
  }

  async add(key: string, transaction?: Transaction): Promise<boolean> {
    await transaction?.lock(this.file);
    if (this.contains(key, transaction)) return false;
    await this.#change(lineOf(key), true, transaction);
    return true;
  }

  async remove(key: string, transaction?: Transaction): Promise<void> {
    await transaction?.lock(this.file);
    if (this.contains(key, transaction)) await this.#change(lineOf(key), false, transaction);
  }

  async #change(line: string, present: boolean, transaction: Transaction | undefined): Promise<void> {
    if (!transaction) return this.#changeSoon(line, present);
    const prepare = (changes: ReadonlyMap<string, boolean>): Promise<void> => this.#write(changes, transaction);
    transaction.enlist(this, () => new KeyDraft({ prepare })).put(line, present);
  }

  /** Changes that come while a commit waits for the lock share that commit. */
  #changeSoon(line: string, present: boolean): Promise<void> {
    if (!this.#shared) {
      const changes = new Map<string, boolean>();
      const saved = this.engine.service(transactions).transaction('REQUIRES_NEW', async (transaction) => {
        await Promise.resolve(transaction!.lock(this.file)).finally(() => (this.#shared = undefined));
        await this.#write(changes, transaction!);
      });
      this.#shared = { changes, saved };
    }
    this.#shared.changes.set(line, present);
    return this.#shared.saved;
  }

  async #write(changes: ReadonlyMap<string, boolean>, transaction: Transaction): Promise<void> {
    const known = this.#current();
    const added = [...changes].flatMap(([line, present]) => (present && !known.has(line) ? `${line}\n` : []));
    fs.mkdirSync(path.dirname(this.file), { recursive: true });
    if ([...changes].some(([line, present]) => !present && known.has(line))) {
      const kept = [...known].flatMap((line) => (changes.get(line) === false ? [] : `${line}\n`));
      await transaction.files.write(this.file, kept.join('') + added.join(''));
    } else if (added.length > 0) {
      await transaction.files.append(this.file, (this.#read?.isOpenLine ? '\n' : '') + added.join(''));
    }
  }

  /** Reads only what is new, unless the file was replaced or edited. */
  #current(): ReadonlySet<string> {
    const stats = fs.statSync(this.file, { throwIfNoEntry: false });
    const read = this.#read;
    if (stats && read?.ino === stats.ino && read.size === stats.size && read.mtimeMs === stats.mtimeMs)
      return this.#lines;
    const from = stats && read?.ino === stats.ino && read.size < stats.size && !read.isOpenLine ? read.size : 0;
    if (from === 0) [this.#lines, this.#read] = [new Set(), undefined];
    if (!stats) return this.#lines;
    const bytes = this.#bytes(from, stats.size);
    for (const line of decodeTextLeniently(bytes, { file: this.file }).text.split(/\r?\n/))
      if (line) this.#lines.add(line);
    const isOpenLine = bytes.length > 0 && bytes.at(-1) !== NEWLINE;
    this.#read = { ino: stats.ino, size: from + bytes.length, mtimeMs: stats.mtimeMs, isOpenLine };
    return this.#lines;
  }

  #bytes(from: number, to: number): Buffer {
    const descriptor = fs.openSync(this.file, 'r');
    try {
      const bytes = Buffer.allocUnsafe(to - from);
      return bytes.subarray(0, fs.readSync(descriptor, bytes, 0, bytes.length, from));
    } finally {
      fs.closeSync(descriptor);
    }
  }
}

const keepsAll = option.ignored('every key is kept');

export const fileIdempotentRepository = defineBean({
  name: 'FileIdempotentRepository',
  doc: 'Keeps keys in a text file, one a line. A file that Camel wrote is read as it is.',
  constructorArguments: ['fileStore', 'cacheSize', 'maxFileStoreSize'],
  factoryMethods: ['fileIdempotentRepository'],
  options: {
    fileStore: option.text('The file.').required(),
    cacheSize: keepsAll,
    maxFileStoreSize: keepsAll,
    dropOldestFileStore: keepsAll,
  },
  create: ({ fileStore }, context) =>
    new FileKeys(context, path.resolve(context.folder, fileStore.replace(/^file:/, ''))),
});
