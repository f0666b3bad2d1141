import fs from 'node:fs';
import path from 'node:path';
import { errorCode } from '../../base/errors';
import { checkVersion, toLine, wholeLines } from '../format';
import type { DecisionRecord } from '../resource';

const VERSION = 1;
const REWRITE_AFTER_BYTES = 1 << 20;
const MOST_PLACES_PER_KEY_KEPT = 1000;

/** Somewhere that files are staged: a local folder (kind `file`), or what an action handler understands. */
export type Place = readonly [kind: string, place: string];

type Entry =
  | { version: number }
  | { place: Place }
  | { database: string }
  | { decision: DecisionRecord }
  | { done: readonly string[] }
  | { sealed: true };

export interface JournalContent {
  readonly places: Place[];
  /** The databases that may hold decision records or prepared branches of the node. */
  readonly databases: string[];
  /** Decisions taken without a database and not yet finished, oldest first. */
  readonly decisions: DecisionRecord[];
}

export function journalFile(nodeFolder: string): string {
  return path.join(nodeFolder, 'journal');
}

export function readJournal(file: string): JournalContent {
  const [places, databases] = [new Map<string, Place>(), new Set<string>()];
  const decisions = new Map<string, DecisionRecord>();
  let text = '';
  try {
    text = fs.readFileSync(file, 'utf8');
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
  }
  for (const entry of wholeLines<Entry>(text)) {
    if ('sealed' in entry) break;
    if ('version' in entry) checkVersion(entry.version, VERSION, file);
    else if ('place' in entry) places.set(entry.place.join(':'), entry.place);
    else if ('database' in entry) databases.add(entry.database);
    else if ('decision' in entry) decisions.set(entry.decision.key, entry.decision);
    else for (const key of entry.done) decisions.delete(key);
  }
  return { places: [...places.values()], databases: [...databases], decisions: [...decisions.values()] };
}

/** Voids whatever the journal's node may still write, should it only have been paused. */
export function sealJournal(file: string): void {
  fs.appendFileSync(file, toLine({ sealed: true }));
}

/** What recovery needs to know about this node. Writing is at once; making it durable is the caller's part. */
export class Journal {
  readonly file: string;
  #descriptor: number;
  #bytes = 0;
  /** A backlog notes the same place again and again. */
  #last: { place: readonly string[]; line: string } = { place: [], line: '' };
  readonly #written = new Set<string>();
  /** The places in which each unfinished key has staged files, as their lines. */
  readonly #places = new Map<string, Set<string>>();
  readonly #databases = new Set<string>();
  readonly #open = new Map<string, string>();

  constructor(nodeFolder: string) {
    this.file = journalFile(nodeFolder);
    this.#descriptor = fs.openSync(this.file, 'ax');
    this.#write(toLine({ version: VERSION }));
  }

  /** Call it before a file is staged there. */
  notePlace(key: string, place: Place, temporary = false): void {
    if (place[0] !== this.#last.place[0] || place[1] !== this.#last.place[1])
      this.#last = { place, line: toLine({ place }) };
    const { line } = this.#last;
    let places = this.#places.get(key);
    if (!places) this.#places.set(key, (places = new Set()));
    if (temporary && places.size >= MOST_PLACES_PER_KEY_KEPT && !places.has(line)) {
      for (const oldest of places) if (places.delete(oldest)) break;
      this.#rewriteIfLong();
    }
    places.add(line);
    if (this.#written.has(line)) return;
    this.#write(line);
    this.#written.add(line);
  }

  noteDatabase(database: string): void {
    const line = toLine({ database });
    this.#write(line);
    this.#databases.add(line);
  }

  decide(decision: DecisionRecord): void {
    const line = toLine({ decision });
    this.#write(line);
    this.#open.set(decision.key, line);
  }

  /** These keys have no staged file or pending action left. */
  finish(keys: readonly string[]): void {
    const done = keys.filter((key) => this.#open.has(key));
    if (done.length > 0) this.#write(toLine({ done }));
    for (const key of keys) {
      this.#open.delete(key);
      this.#places.delete(key);
    }
    this.#rewriteIfLong();
  }

  close(): void {
    fs.closeSync(this.#descriptor);
  }

  #write(line: string): void {
    this.#bytes += line.length;
    fs.writeFileSync(this.#descriptor, line);
  }

  #rewriteIfLong(): void {
    if (this.#bytes < REWRITE_AFTER_BYTES) return;
    const places = new Set([...this.#places.values()].flatMap((lines) => [...lines]));
    const text = [toLine({ version: VERSION }), ...this.#databases, ...places, ...this.#open.values()].join('');
    const next = `${this.file}.next`;
    fs.rmSync(next, { force: true });
    const descriptor = fs.openSync(next, 'ax');
    try {
      fs.writeFileSync(descriptor, text);
      fs.fsyncSync(descriptor);
      fs.renameSync(next, this.file);
    } catch (error) {
      fs.closeSync(descriptor);
      throw error;
    }
    this.close();
    this.#descriptor = descriptor;
    this.#bytes = -text.length;
    this.#written.clear();
    for (const line of places) this.#written.add(line);
  }
}
