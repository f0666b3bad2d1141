import fs from 'node:fs';
import type { Catalog } from './dtd/catalog';
import type { Dtd } from './dtd/model';
import { NameTable } from './reader/name-table';
import { KnownNames } from './tree';

/** The state of a file or folder when something was derived from it. */
export interface Stamp {
  readonly file: string;
  /** Absent if there was no such file. */
  readonly stats: fs.Stats | undefined;
}

function statOf(file: string): fs.Stats | undefined {
  return fs.statSync(file, { throwIfNoEntry: false });
}

/** Take the stamp before reading the file, so that a change during the read is noticed next time. */
export function stamp(file: string): Stamp {
  return { file, stats: statOf(file) };
}

export function isCurrent({ file, stats }: Stamp): boolean {
  const now = statOf(file);
  if (now === undefined || stats === undefined) return now === stats;
  return (
    now.ctimeMs === stats.ctimeMs && now.mtimeMs === stats.mtimeMs && now.size === stats.size && now.ino === stats.ino
  );
}

interface Entry<T> {
  readonly value: T;
  readonly stamps: readonly Stamp[];
  checkedAt: number;
}

// Keys come from messages, so their number and length are bounded.
const MOST_ENTRIES = 100;
const LONGEST_KEY = 16_000;

/** Values derived from files, each made again when one of its files has changed. */
export class FileMemo<T> {
  private readonly entries = new Map<string, Entry<T>>();

  constructor(private readonly trustedFor = 0) {}

  /** `make` adds a stamp for each file that it relies on. They are also added to `outer`, for a value built on this one. */
  get(key: string, make: (stamps: Stamp[]) => T, outer?: Stamp[]): T {
    let entry = this.entries.get(key);
    if (entry === undefined || !this.isFresh(entry, outer === undefined)) {
      const stamps: Stamp[] = [];
      entry = { value: make(stamps), stamps, checkedAt: performance.now() };
      this.remember(key, entry);
    }
    outer?.push(...entry.stamps);
    return entry.value;
  }

  private isFresh(entry: Entry<T>, mayTrust: boolean): boolean {
    const now = performance.now();
    if (mayTrust && now - entry.checkedAt < this.trustedFor) return true;
    if (!entry.stamps.every(isCurrent)) return false;
    entry.checkedAt = now;
    return true;
  }

  private remember(key: string, entry: Entry<T>): void {
    if (key.length > LONGEST_KEY) return;
    this.entries.delete(key);
    if (this.entries.size >= MOST_ENTRIES) this.entries.delete(this.entries.keys().next().value!);
    // A copy, because a key that was cut from a document would keep all of it alive.
    this.entries.set(structuredClone(key), entry);
  }
}

/** What the documents of one engine or stylesheet have in common. */
export class XmlCache {
  readonly names = new NameTable();
  readonly resolvedNames = new KnownNames();
  /** By the whole DOCTYPE. */
  readonly doctypes: FileMemo<Dtd>;
  /** The URIs of bundled DTDs, by the id that a DOCTYPE gives. */
  readonly dtdUris: FileMemo<string>;
  /** By the file of an external subset. */
  readonly dtdFiles = new FileMemo<Dtd>();
  readonly catalogs = new FileMemo<Catalog | undefined>();

  /** @param trustedFor Milliseconds for which files that were found unchanged are not looked at again. */
  constructor(trustedFor = 0) {
    this.doctypes = new FileMemo(trustedFor);
    this.dtdUris = new FileMemo(trustedFor);
  }
}
