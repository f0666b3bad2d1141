import type { Transaction } from '../../tx/transaction';

/** How much of a route's input may be committing while it handles the next. These share syncs and commits. */
const MOST_INPUTS = 256;
const MOST_BYTES = 4 << 20;
/** So many may be committing whatever their size. */
const ALWAYS_ROOM_FOR = 2;

interface Entry {
  readonly transaction: Transaction;
  readonly bytes: number;
  readonly ended: Promise<void>;
}

/** The commits that a route which takes one input at a time has under way. */
export class CommitQueue {
  /** Oldest first. */
  readonly #entries: Entry[] = [];
  #bytes = 0;

  get last(): Transaction | undefined {
    return this.#entries.at(-1)?.transaction;
  }

  /** A full queue waits for half of itself. Inputs then run in bursts, which costs much less than one between two commits. */
  room(): Promise<void> | undefined {
    const { length } = this.#entries;
    const isFull = length >= MOST_INPUTS || (length >= ALWAYS_ROOM_FOR && this.#bytes > MOST_BYTES);
    return isFull ? this.#entries[(length - 1) >> 1].ended : undefined;
  }

  add(transaction: Transaction, bytes: number, deciding: Promise<unknown>): void {
    const leave = (): void => {
      this.#entries.splice(this.#entries.indexOf(entry), 1);
      this.#bytes -= bytes;
    };
    const entry: Entry = { transaction, bytes, ended: deciding.then(leave, leave) };
    this.#entries.push(entry);
    this.#bytes += bytes;
  }
}
