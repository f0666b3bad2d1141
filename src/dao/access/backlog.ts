import type { Awaitable } from '../../base/awaitable';
import type { PutOff, Resource, Savepoint } from '../../tx/resource';
import type { Transaction } from '../../tx/transaction';
import { BATCH_SIZE, type Draft } from './draft';

/** Where the drafts of one entity go. */
export interface Sink {
  /** Whether the entity refers to no other, so that its rows may be written ahead of rows that came earlier. */
  readonly independent: boolean;
  /** The database that the rows go to. Any other store joins the transaction only when they are written. */
  readonly database: string | undefined;
  /** It must do nothing that asks for the backlog, and leave the drafts fit to be written again after a rollback. */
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

  /** Is told of a refusal by the store before the transaction is. */
  onRefusal: ((error: unknown) => void) | undefined;

  private constructor(private readonly transaction: Transaction) {}

  get isPrivate(): boolean {
    return [...this.#batches.keys()].every((sink) => sink.database !== undefined);
  }

  get putOff(): PutOff | undefined {
    const [{ database } = { database: undefined }, ...others] = this.#batches.keys();
    if (this.#writing || database === undefined || others.some((sink) => sink.database !== database)) return undefined;
    return { database, writeIn: (transaction) => this.#copyTo(Backlog.of(transaction)) };
  }

  static of(transaction: Transaction): Backlog {
    return transaction.enlist(Backlog, () => new Backlog(transaction));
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

  /** Each write waits for the one before it, so the last stands for all. */
  addAll(sink: Sink, drafts: readonly Draft[]): Awaitable<void> {
    let writing: Awaitable<void> = undefined;
    for (const draft of drafts) writing = this.add(sink, draft) ?? writing;
    return writing;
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

  commit(): void {
    this.#clear();
  }

  rollback(): void {
    this.#clear();
  }

  #clear(): void {
    this.#batches = new Map();
    this.#size = 0;
  }

  #copyTo(other: Backlog): Awaitable<void> {
    let writing: Awaitable<void> = undefined;
    for (const [sink, drafts] of this.#batches) writing = other.addAll(sink, drafts) ?? writing;
    return writing;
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
      this.onRefusal?.(error);
      this.transaction.setRollbackOnly(error);
      throw error;
    }
  }
}
