import { toError } from '../../base/errors';
import type { EndpointContext } from '../../engine/plugin/context';
import type { Consumer, Delivery, Poller, WaitingInput } from '../../engine/plugin/contracts';
import { Outage } from '../../engine/run/outage';
import { sleepUnlessAborted } from '../../engine/run/sleep';
import { StaleDeliveryError } from '../../tx/errors';
import type { ConsumerOptions } from './options';
import { Poll, type Ending, type Item } from './poll';

/** The items of one poll. */
interface Batch {
  readonly items: Item[];
  next: number;
  ended: number;
  isWhole: boolean;
}

const ONCE_DELAY = 20;

export async function createConsumer(options: ConsumerOptions, context: EndpointContext): Promise<Consumer> {
  return new SqlConsumer(await Poll.of(options, context), options, context);
}

/** For `pollEnrich`: the first item that the query gives within the timeout. */
export async function createPoller(options: ConsumerOptions, context: EndpointContext): Promise<Poller> {
  const poll = await Poll.of(options, context);
  const { scheduler } = context;
  return async (timeout, signal) => {
    for (const deadline = scheduler.now() + timeout; !signal.aborted;) {
      const [item] = await poll.fetch();
      if (item) return poll.deliver(item, ({ waits }) => (waits ? undefined : poll.completeBatch()));
      if (scheduler.now() >= deadline) break;
      await sleepUnlessAborted(scheduler, Math.min(options.delay, deadline - scheduler.now()), signal);
    }
    return undefined;
  };
}

class SqlConsumer implements Consumer {
  #batch: Batch = { items: [], next: 0, ended: 0, isWhole: true };
  #filling: Promise<void> | undefined;
  /** Met by `drained`. It is `take` that throws it, since that makes the engine report it and back off. */
  #fault: Error | undefined;
  #polls = 0;
  #pause: number;
  #completing = 0;
  /** Under `--once`, what has been handed out. A row that still matches afterwards must not keep the engine running. */
  readonly #seen = new Set<string>();
  readonly #outage: Outage;

  constructor(
    private readonly poll: Poll,
    private readonly options: ConsumerOptions,
    private readonly context: EndpointContext,
  ) {
    this.#pause = context.once ? 0 : options.initialDelay;
    this.#outage = new Outage(context, context.label);
  }

  async take(signal: AbortSignal): Promise<Delivery | undefined> {
    const { once, scheduler } = this.context;
    while (!signal.aborted) {
      if (this.backlog() > 0) return this.#next();
      const fault = this.#fault;
      this.#fault = undefined;
      if (fault) throw fault;
      if (this.#isSpent()) return undefined;
      if (this.#pause > 0) await sleepUnlessAborted(scheduler, this.#pause, signal);
      this.#pause = once ? ONCE_DELAY : Math.max(1, this.options.delay);
      if (signal.aborted) break;
      // Under `--once`, it is `drained` that takes each further look.
      if (!once || this.#polls === 0) await this.#fill();
    }
    return undefined;
  }

  async drained(): Promise<boolean> {
    if (!this.#isSpent() && !this.#fault) await this.#fill().catch((error: unknown) => (this.#fault = toError(error)));
    return this.backlog() === 0 && !this.poll.isBusy && !this.#fault;
  }

  backlog(): number {
    return this.#batch.items.length - this.#batch.next;
  }

  waiting(): WaitingInput[] {
    return this.poll.waiting();
  }

  #isSpent(): boolean {
    const { repeatCount, onConsume, onConsumeBatchComplete } = this.options;
    // A query whose rows are never marked has no more to give after one poll.
    const limit = this.context.once && !onConsume && !onConsumeBatchComplete ? 1 : repeatCount || Infinity;
    return this.#polls >= limit;
  }

  async #fill(): Promise<void> {
    const awaitsBatch = this.options.onConsumeBatchComplete !== undefined || !this.options.useIterator;
    if (this.backlog() > 0 || this.#completing > 0 || (awaitsBatch && this.poll.isBusy)) return;
    await (this.#filling ??= this.#fetch().finally(() => (this.#filling = undefined)));
  }

  async #fetch(): Promise<void> {
    const { maxMessagesPerPoll, greedy } = this.options;
    const found = (await this.poll.fetch()).filter(({ key }) => !this.#seen.has(key));
    const items = maxMessagesPerPoll > 0 ? found.slice(0, maxMessagesPerPoll) : found;
    if (this.context.once) for (const { key } of items) this.#seen.add(key);
    if (greedy && items.some(({ result }) => result.rows.length > 0)) this.#pause = 0;
    this.#batch = { items, next: 0, ended: 0, isWhole: true };
    this.#polls++;
  }

  #next(): Delivery {
    const batch = this.#batch;
    const index = batch.next++;
    const delivery = this.poll.deliver(batch.items[index], (ending) => this.#ended(batch, ending));
    delivery.exchange.properties
      .set('CamelBatchIndex', index)
      .set('CamelBatchSize', batch.items.length)
      .set('CamelBatchComplete', index === batch.items.length - 1);
    return delivery;
  }

  async #ended(batch: Batch, { error, consumeFailed, waits }: Ending): Promise<void> {
    const { transacted, breakBatchOnConsumeFail } = this.options;
    const isStale = error instanceof StaleDeliveryError;
    if (!error) this.#outage.succeeded();
    else if (waits && !isStale) this.#pause = this.#outage.failed(error);
    if (error && !isStale && (waits || transacted || (consumeFailed && breakBatchOnConsumeFail))) {
      // `onConsumeBatchComplete` might mark rows that were never handled, so it does not run for a batch that was cut short.
      batch.isWhole = false;
      for (const { key } of waits ? [] : batch.items.slice(batch.next)) this.#seen.delete(key);
      batch.items.length = batch.next;
    }
    if (++batch.ended === batch.items.length && batch.isWhole) await this.#complete();
  }

  async #complete(): Promise<void> {
    this.#completing++;
    try {
      await this.poll.completeBatch();
    } catch (error) {
      this.context.logger.error(
        { err: error },
        `onConsumeBatchComplete of ${this.context.label} failed: ${toError(error).message}`,
      );
    } finally {
      this.#completing--;
    }
  }
}
