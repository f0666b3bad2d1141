import { intern } from '../tree/name';

export interface KnownName {
  readonly name: string;
  readonly hash: number;
}

const SLOTS = 1024;
const PROBES = 4;

/** Whether `text` has `name` at this index. The caller makes sure that it is long enough. */
export function hasAt(text: string, index: number, name: string): boolean {
  for (let k = 0; k < name.length; k++) if (text.charCodeAt(index + k) !== name.charCodeAt(k)) return false;
  return true;
}

/** Finds the names of tags and attributes without cutting a new string for each. Its size is fixed. */
export class NameTable {
  private readonly slots = new Array<KnownName | undefined>(SLOTS).fill(undefined);

  find(text: string, start: number, end: number, hash: number): KnownName {
    let slot = 0;
    for (let probe = 0; probe < PROBES; probe++) {
      slot = (hash + probe) & (SLOTS - 1);
      const known = this.slots[slot];
      if (known === undefined) break;
      if (known.hash === hash && known.name.length === end - start && hasAt(text, start, known.name)) return known;
    }
    return (this.slots[slot] = { name: intern(text.slice(start, end)), hash });
  }
}
