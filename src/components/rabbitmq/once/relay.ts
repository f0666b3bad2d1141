import { toError } from '../../../base/errors';
import type { EngineContext } from '../../../engine/plugin/context';
import { Outage } from '../../../engine/run/outage';
import { sleepUnlessAborted } from '../../../engine/run/sleep';
import { transactions } from '../../../engine/transactions/service';
import type { Transaction } from '../../../tx/transaction';
import type { Connection } from '../broker/connection';
import { type Publisher, Unroutable } from '../broker/publisher';
import type { Shelf } from './shelves';
import { decodeMessage } from './stored-message';

const BATCH = 64;
/** How often it looks for what other nodes have left, and tries again what no queue took, in milliseconds. */
const INTERVAL = 5000;

interface Parts {
  readonly name: string;
  readonly label: string;
  readonly shelves: () => readonly Shelf[];
  readonly connection: Connection;
  readonly publisher: Publisher;
}

/** Publishes what has been committed to an outbox. An entry goes only after the broker has confirmed it. */
export class Relay {
  readonly #outage: Outage;
  readonly #unroutable: Outage;
  readonly #heldBack = new Set<string>();
  #flushing: Promise<number> | undefined;
  #again = false;
  #nap = new AbortController();

  constructor(
    private readonly engine: EngineContext,
    private readonly parts: Parts,
  ) {
    this.#outage = new Outage(engine, `the outbox for ${parts.label}`);
    this.#unroutable = new Outage(engine, `a committed message for ${parts.label}`);
  }

  start(): void {
    const { engine } = this;
    engine.stopping.addEventListener('abort', () => this.#nap.abort());
    engine.onDrain(async () => void (await this.#flush()));
    void this.#patrol();
  }

  /** Says that something has been committed. During an outage the next attempt keeps its time. */
  wake(): void {
    if (!this.#outage.error) void this.#flush();
  }

  async #patrol(): Promise<void> {
    const { scheduler, stopping } = this.engine;
    while (!stopping.aborted) {
      const wait = await this.#flush();
      this.#nap = new AbortController();
      if (!stopping.aborted) await sleepUnlessAborted(scheduler, wait, this.#nap.signal);
    }
  }

  /** Answers how long to wait before the next look. It never rejects. */
  #flush(): Promise<number> {
    this.#again = true;
    return (this.#flushing ??= this.engine.service(transactions).within(undefined, () => this.#run()));
  }

  async #run(): Promise<number> {
    const ended = this.engine.busy();
    try {
      await Promise.resolve();
      while (this.#again && !this.engine.halted.aborted) {
        this.#again = false;
        for (const shelf of this.parts.shelves()) await this.#relayFrom(shelf);
      }
      this.#outage.succeeded();
      return INTERVAL;
    } catch (error) {
      // The patrol takes over, so that the first retry does not wait for its next round.
      if (!this.#outage.error) this.#nap.abort();
      return this.#outage.failed(toError(error));
    } finally {
      this.#flushing = undefined;
      ended();
    }
  }

  async #relayFrom(shelf: Shelf): Promise<void> {
    if ((await shelf.due(1)).length === 0) return;
    // No lock is held while connecting, which may take long.
    await this.parts.connection.open();
    const failure = await this.engine.service(transactions).transaction('REQUIRES_NEW', async (transaction) => {
      await transaction!.lock(this.parts.name);
      return this.#relayBatch(shelf, transaction!);
    });
    if (failure) throw failure;
  }

  /** Answers a failure instead of throwing it, so that what did get through is still removed. */
  async #relayBatch(shelf: Shelf, transaction: Transaction): Promise<Error | undefined> {
    const entries = await shelf.due(BATCH, transaction);
    const failures = await this.parts.publisher.publishAll(entries.map(({ content }) => decodeMessage(content)));
    const sent = entries.filter((_, index) => !failures[index]).map(({ id }) => id);
    if (sent.length > 0) await shelf.remove(sent, transaction);
    for (const [index, failure] of failures.entries()) {
      if (failure instanceof Unroutable) await this.#holdBack(shelf, entries[index].id, failure, transaction);
    }
    for (const id of sent) if (this.#heldBack.delete(id) && this.#heldBack.size === 0) this.#unroutable.succeeded();
    this.#again ||= entries.length === BATCH;
    return failures.find((failure) => failure && !(failure instanceof Unroutable));
  }

  /** Its input is committed and cannot fail any more, so it waits for a queue, and lets later messages pass. */
  async #holdBack(shelf: Shelf, id: string, failure: Error, transaction: Transaction): Promise<void> {
    this.#heldBack.add(id);
    this.#unroutable.failed(failure);
    await shelf.postpone(id, Date.now() + INTERVAL / 2, transaction);
  }
}
