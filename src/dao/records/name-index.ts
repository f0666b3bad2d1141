import { looseName } from '../entity/names';

const MOST_REMEMBERED = 2000;

/** Finds things by name: by the exact one first, then whatever the letter case, padding and separators. */
export class NameIndex<T> {
  private readonly exact = new Map<string, T | undefined>();
  private readonly loose = new Map<string, T>();

  /** Of two things with one name, the first stays. */
  add(name: string, thing: T): void {
    if (!this.exact.has(name)) this.exact.set(name, thing);
    if (!this.loose.has(looseName(name))) this.loose.set(looseName(name), thing);
  }

  find(name: string): T | undefined {
    const known = this.exact.get(name);
    if (known !== undefined || this.exact.has(name)) return known;
    const found = this.loose.get(looseName(name));
    if (this.exact.size < MOST_REMEMBERED) this.exact.set(name, found);
    return found;
  }
}
