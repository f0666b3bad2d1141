import type { Awaitable } from '../../base/awaitable';
import type { Resource, Savepoint } from '../../tx/resource';
import type { Transaction } from '../../tx/transaction';
import { BATCH_SIZE, type Draft } from './draft';

/** Where the drafts of one entity go. */
export interface Sink {
  /** Whether the entity refers to no other, so that its rows may be written ahead of rows that came earlier. */
  readonly independent: boolean;
  /** Whether the rows go to a database. Any other store joins the transaction only when they are written. */
  readonly inDatabase: boolean;
  /** It must do nothing that asks for the backlog. */
  write(drafts: Draft[], transaction: Transaction): Promise<void>;
}

type Batches = Map<Sink, Draft[]>;

/**
 * Inserts that one transaction has put off, so that rows which arrive one by one still reach the store in bulk. They are
 * written before any other work on a store and before the commit. A refused row then fails the whole transaction.
 */
export class Backlog implements Resource {
  /** Entities keep the order in which they first came, since that is the order in which they depend on each other. */
  #batches: Batches = new Map();
  #size = 0;
  #writing: Promise<void> | undefined;

  private constructor(private readonly transaction: Transaction) {}

  get isPrivate(): boolean {
    return [...this.#batches.keys()].every((sink) => sink.inDatabase);
  }

  static of(transaction: Transaction): Backlog {
    return transaction.enlist(Backlog, () => {
      // Ahead of `prepare`, because a file store that has prepared already would miss the rows.
      transaction.registerSynchronization({ beforeCompletion: () => Backlog.flush(transaction) });
      return new Backlog(transaction);
    });
  }

  static flush(transaction: Transaction): Awaitable<void> {
    return (transaction.enlisted<Backlog>(Backlog) as Backlog | undefined)?.flush();
  }

  add(sink: Sink, draft: Draft): Awaitable<void> {
    const earlier = sink.independent || !this.#isOvertaking(sink) ? undefined : this.flush();
    const batch = this.#batches.get(sink);
    if (batch) batch.push(draft);
    else this.#batches.set(sink, [draft]);
    const full = ++this.#size < BATCH_SIZE ? undefined : this.flush();
    return full ?? earlier;
  }

  flush(): Awaitable<void> {
    if (this.#size === 0) return this.#writing;
    const batches = this.#batches;
    this.#batches = new Map([...batches.keys()].map((sink) => [sink, []]));
    this.#size = 0;
    return (this.#writing = this.#write(batches, this.#writing));
  }

  /** Rows that were put off before a savepoint may be written after it, so going back to it must bring them back. */
  async savepoint(): Promise<Savepoint> {
    const kept: Batches = new Map([...this.#batches].map(([sink, drafts]) => [sink, [...drafts]]));
    const size = this.#size;
    await this.#writing;
    return {
      rollback: () => {
        [this.#batches, this.#size, this.#writing] = [kept, size, undefined];
      },
    };
  }

  commit(): void {}

  rollback(): void {
    this.#batches = new Map();
    this.#size = 0;
  }

  #isOvertaking(sink: Sink): boolean {
    let after = false;
    for (const [other, drafts] of this.#batches) {
      if (after && drafts.length > 0) return true;
      after ||= other === sink;
    }
    return false;
  }

  async #write(batches: Batches, earlier: Promise<void> | undefined): Promise<void> {
    await earlier;
    try {
      for (const [sink, drafts] of batches) if (drafts.length > 0) await sink.write(drafts, this.transaction);
    } catch (error) {
      this.transaction.setRollbackOnly(error);
      throw error;
    }
  }
}
