import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { errorCode } from '../../base/errors';
import { exists, namesIn, removeFile } from '../files/moves';
import { syncFolderNow, type Syncer } from '../files/syncer';
import { checkVersion, toLine, wholeLines } from '../format';

const VERSION = 1;
/** A log is started afresh when it is this much longer than twice its live content. */
const SLACK = 1 << 20;
/** How many writes are remembered by id, so that recovery can repeat one without undoing later ones. */
const IDS_KEPT = 5000;
const CHANGES_PER_LINE = 1000;

/** A key with its new value as JSON, or a key alone to delete it. */
export type Change = readonly [key: string, json?: string];

type Entry = { version: number; ids: string[] } | { id?: string; changes: readonly Change[] } | { sealed: true };

/**
 * A map kept as a log of changes in a folder, which several processes append to without a lock. The log's files are
 * numbered. A `sealed` line ends one: whatever follows it is void, and whoever reads it first starts the next file
 * with the live content. A writer therefore reads its own line back, and writes again if it came too late.
 */
export class StateLog {
  readonly #folder: string;
  readonly #syncer: Syncer;
  #values = new Map<string, string>();
  #ids = new Set<string>();
  #descriptor: number | undefined;
  #number = 0;
  #offset = 0;
  #liveSize = 0;

  constructor(folder: string, syncer: Syncer) {
    this.#folder = folder;
    this.#syncer = syncer;
  }

  /** The content, with what other processes have written up to now. */
  read(): ReadonlyMap<string, string> {
    if (this.#descriptor !== undefined || (exists(this.#folder) && this.#openLatest())) this.#catchUp();
    return this.#values;
  }

  /** Applies the changes at once and as one, unless a write with this id has been applied. Resolves when on disk. */
  async write(changes: readonly Change[], id: string = randomUUID().slice(-12)): Promise<void> {
    for (this.read(); !this.#ids.has(id); this.read()) {
      if (this.#descriptor === undefined) this.#startFile();
      else fs.writeFileSync(this.#descriptor, toLine({ id, changes }));
    }
    if (this.#offset > 2 * this.#liveSize + SLACK) {
      fs.writeFileSync(this.#descriptor!, toLine({ sealed: true }));
      this.read();
    }
    await this.#syncer.file(this.#file(this.#number));
  }

  close(): void {
    if (this.#descriptor !== undefined) fs.closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }

  #file(number: number): string {
    return path.join(this.#folder, `${number}.log`);
  }

  #openLatest(): boolean {
    this.close();
    const numbers = namesIn(this.#folder).flatMap((name) => (/^\d+\.log$/.test(name) ? [parseInt(name)] : []));
    if (numbers.length === 0) return false;
    this.#number = Math.max(...numbers);
    try {
      this.#descriptor = fs.openSync(this.#file(this.#number), fs.constants.O_RDWR | fs.constants.O_APPEND);
    } catch (error) {
      if (errorCode(error) === 'ENOENT') return this.#openLatest();
      throw error;
    }
    this.#values = new Map();
    this.#ids = new Set();
    this.#offset = this.#liveSize = 0;
    return true;
  }

  #catchUp(): void {
    const descriptor = this.#descriptor!;
    const length = fs.fstatSync(descriptor).size - this.#offset;
    if (length <= 0) return;
    const buffer = Buffer.allocUnsafe(length);
    const whole = buffer.subarray(0, fs.readSync(descriptor, buffer, 0, length, this.#offset)).lastIndexOf('\n') + 1;
    for (const entry of wholeLines<Entry>(buffer.toString('utf8', 0, whole))) {
      if ('sealed' in entry) {
        this.close();
        if (!exists(this.#file(this.#number + 1))) this.#startFile();
        this.read();
        return;
      }
      this.#apply(entry);
    }
    this.#offset += whole;
  }

  #apply(entry: Exclude<Entry, { sealed: true }>): void {
    if ('version' in entry) {
      checkVersion(entry.version, VERSION, this.#file(this.#number));
      this.#ids = new Set(entry.ids);
      return;
    }
    if (entry.id !== undefined) {
      if (this.#ids.has(entry.id)) return;
      this.#ids.add(entry.id);
      if (this.#ids.size > 2 * IDS_KEPT) this.#ids = new Set([...this.#ids].slice(-IDS_KEPT));
    }
    for (const [key, json] of entry.changes) {
      const old = this.#values.get(key);
      if (old !== undefined) this.#liveSize -= sizeOf(key, old);
      if (json === undefined) this.#values.delete(key);
      else {
        this.#values.set(key, json);
        this.#liveSize += sizeOf(key, json);
      }
    }
  }

  /** Writes the live content as the next file. Linking fails if another process was first, with the same content. */
  #startFile(): void {
    fs.mkdirSync(this.#folder, { recursive: true });
    const [next, draft] = [this.#number + 1, path.join(this.#folder, `${this.#number + 1}.${randomUUID()}`)];
    const descriptor = fs.openSync(draft, 'wx');
    try {
      fs.writeFileSync(descriptor, toLine({ version: VERSION, ids: [...this.#ids].slice(-IDS_KEPT) }));
      const changes = [...this.#values];
      for (let from = 0; from < changes.length; from += CHANGES_PER_LINE) {
        fs.writeFileSync(descriptor, toLine({ changes: changes.slice(from, from + CHANGES_PER_LINE) }));
      }
      fs.fsyncSync(descriptor);
      linkIfFree(draft, this.#file(next));
    } finally {
      fs.closeSync(descriptor);
      removeFile(draft);
    }
    for (const folder of [this.#folder, path.dirname(this.#folder)]) syncFolderNow(folder);
    for (const name of namesIn(this.#folder)) if (parseInt(name) < next) removeFile(path.join(this.#folder, name));
  }
}

/** Roughly the length of the pair in a line. */
function sizeOf(key: string, json: string): number {
  return Buffer.byteLength(key) + Buffer.byteLength(json) + 10;
}

function linkIfFree(draft: string, file: string): void {
  try {
    fs.linkSync(draft, file);
  } catch (error) {
    // Some file systems have no hard links.
    if (errorCode(error) !== 'EEXIST' && exists(draft) && !exists(file)) fs.renameSync(draft, file);
  }
}
