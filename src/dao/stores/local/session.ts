import type { Resource, Savepoint } from '../../../tx/resource';
import type { Transaction } from '../../../tx/transaction';
import type { Key, Row } from '../../entity/definition';
import type { Shelf } from './shelf';

/** One transaction's changes to one shelf. */
export interface Overlay {
  readonly rows: Map<Key, Row | null>;
  lastKey: bigint;
  /** For each unique key of the entity: who holds each value. Built at the first write that needs it. */
  holders?: Map<string, Key>[];
}

/** One transaction's writes to a local store. They stay in memory, and nobody else sees them, until it commits. */
export class Session implements Resource {
  readonly overlays = new Map<Shelf, Overlay>();
  #undo: (() => void)[] = [];
  #savepoints = 0;

  constructor(private readonly transaction: Transaction) {}

  overlay(shelf: Shelf): Overlay {
    let overlay = this.overlays.get(shelf);
    if (!overlay) this.overlays.set(shelf, (overlay = { rows: new Map(), lastKey: shelf.lastKey() }));
    return overlay;
  }

  /** Sets, or with `undefined` removes, an entry so that a savepoint can take it back. */
  change<K, V>(map: Map<K, V>, key: K, value: V | undefined): void {
    const put = (given: V | undefined): void => void (given === undefined ? map.delete(key) : map.set(key, given));
    const before = map.get(key);
    if (this.#savepoints > 0) this.#undo.push(() => put(before));
    put(value);
  }

  savepoint(): Savepoint {
    const mark = this.#undo.length;
    this.#savepoints++;
    return {
      release: () => {
        if (--this.#savepoints === 0) this.#undo = [];
      },
      rollback: () => {
        this.#savepoints--;
        for (const undo of this.#undo.splice(mark).reverse()) undo();
      },
    };
  }

  async prepare(): Promise<void> {
    for (const [shelf, overlay] of this.overlays)
      if (overlay.rows.size > 0) await shelf.stage?.(overlay, this.transaction);
  }

  commit(): void {
    for (const [shelf, overlay] of this.overlays) shelf.commit?.(overlay);
    this.overlays.clear();
  }

  rollback(): void {
    this.overlays.clear();
  }
}
