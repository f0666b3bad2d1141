import { randomUUID } from 'node:crypto';
import { ConfigError, DataError, isOutage } from '../../base/errors';
import type { EndpointContext } from '../../engine/plugin/context';
import type { Consumer, Delivery, WaitingInput } from '../../engine/plugin/contracts';
import { Outage } from '../../engine/run/outage';
import { sleepUnlessAborted } from '../../engine/run/sleep';
import { type Claim, inputs } from '../../engine/transactions/inputs';
import { QuietRollback } from '../../engine/transactions/scopes';
import type { Transaction } from '../../tx/transaction';
import { brokerAt } from './broker/broker';
import { closeChannel, inTime } from './broker/connection';
import { BrokerDelivery, type Intake, keyOf, type Received, settle } from './delivery';
import type { Source } from './destination';
import { USES_BROKER } from './once/outbox';
import { type Receipts, receiptsOf } from './once/receipts';
import type { CommonOptions } from './options';
import { leaveSource, openSource, Subscription } from './subscription';

/** How soon a message is looked at again while another copy of it is being handled, in milliseconds. */
const RECHECK = 20;
const LONGEST_HOLD_UP = 1000;
/** Outside a transaction, so many finished messages are remembered in case their acknowledgement was lost. */
const MOST_REMEMBERED = 10_000;

/** Reads queues. A message that meets an outage keeps its place at the front, and the route backs off. */
export class BrokerConsumer implements Consumer {
  readonly concurrency: number;
  readonly #intake: Intake;
  readonly #prefetch: number;
  readonly #unreachable: Outage;
  readonly #heldUp: Outage;
  readonly #finished = new Set<string>();
  readonly #heldSince = new WeakMap<Received, number>();
  #subscription: Subscription | undefined;
  #receipts: Receipts | undefined;
  #changed = new AbortController();
  #pausing: Promise<void> | undefined;
  #watched: AbortSignal | undefined;
  /** Messages that have met an outage and are not back at the front yet. */
  #returning = 0;
  #backOff = 0;
  #hasWarned = false;

  constructor(source: Source, options: CommonOptions, context: EndpointContext) {
    this.#intake = { source, options, context, broker: brokerAt(context, source.address) };
    this.concurrency = Math.max(options.concurrentConsumers ?? 1, options.maxConcurrentConsumers ?? 1);
    this.#prefetch = options.prefetchCount ?? Math.max(32, 2 * this.concurrency);
    this.#unreachable = new Outage(context, `${context.label} at ${source.address.label}`);
    this.#heldUp = new Outage(context, `route ${context.route.id}`);
    context.mark(USES_BROKER);
    // Its receipt is a write, and a route that writes is one transaction.
    if (options.transacted) context.mark('database-write');
  }

  /** Subscribes before the next route starts, so that a topic's first messages are not missed. */
  async start(): Promise<void> {
    const { context } = this.#intake;
    this.#receipts = await receiptsOf(context, context.route);
    const failure = await this.#subscribe();
    if (failure instanceof ConfigError && !this.#intake.source.isExclusive) throw failure;
    if (failure) this.#backOff = this.#unreachable.failed(failure);
  }

  async take(signal: AbortSignal): Promise<Delivery | undefined> {
    const { once, scheduler } = this.#intake.context;
    this.#pauseAt(signal);
    await this.#pausing;
    while (!signal.aborted) {
      if (this.#backOff > 0) {
        if (once) return undefined;
        await sleepUnlessAborted(scheduler, this.#backOff, signal);
        this.#backOff = 0;
      } else if (!this.#subscription?.isListening) {
        const failure = await this.#subscribe();
        if (failure) this.#backOff = this.#unreachable.failed(failure);
      } else if (this.#returning > 0 || this.#subscription.ready.length === 0) {
        await this.#change();
      } else {
        const delivery = await this.#next(this.#subscription, signal);
        if (delivery) return delivery;
      }
    }
    return undefined;
  }

  async drained(): Promise<boolean> {
    if (this.#unreachable.error ?? this.#heldUp.error) return true;
    const subscription = this.#subscription;
    // If the connection is lost meanwhile, the next look tells.
    return subscription?.isListening === true && (await subscription.isEmpty().catch(() => false));
  }

  backlog(): number {
    return this.#subscription?.ready.length ?? 0;
  }

  waiting(): WaitingInput[] {
    const error = this.#unreachable.error ?? this.#heldUp.error;
    const reason = `backing off because of: ${error?.message}`;
    return error ? this.#intake.source.queues.map((queue) => ({ name: `queue ${queue}`, reason })) : [];
  }

  async stop(): Promise<void> {
    const subscription = this.#subscription;
    this.#subscription = undefined;
    if (subscription?.isOpen) await leaveSource(this.#intake, subscription.channel);
  }

  #pauseAt(signal: AbortSignal): void {
    if (this.#watched === signal) return;
    this.#watched = signal;
    signal.addEventListener('abort', () => {
      this.#pausing = this.#subscription?.pause();
      this.#changed.abort();
    });
  }

  #change(): Promise<unknown> {
    const { signal } = (this.#changed = new AbortController());
    return new Promise((resolve) => signal.addEventListener('abort', resolve));
  }

  /** Answers why it could not, if so. */
  async #subscribe(): Promise<Error | undefined> {
    const { receiving } = this.#intake.broker;
    try {
      if (!this.#subscription?.isOpen) {
        this.#subscription = new Subscription(this.#intake, await openSource(this.#intake), () =>
          this.#changed.abort(),
        );
      }
      await inTime(this.#subscription.listen(this.#prefetch), receiving.timeout, 'subscribing');
      if (this.#watched?.aborted) await this.#subscription.pause();
      this.#unreachable.succeeded();
      return undefined;
    } catch (error) {
      if (this.#subscription) await closeChannel(this.#subscription.channel);
      this.#subscription = undefined;
      return receiving.failure(error);
    }
  }

  /** The message stays at the front until it is claimed, so that it is never out of sight. */
  async #next({ ready }: Subscription, signal: AbortSignal): Promise<Delivery | undefined> {
    const { context } = this.#intake;
    const [received] = ready;
    const key = keyOf(received);
    const claim = await context.service(inputs).claim(`broker:${key ?? randomUUID()}`);
    if (!claim) return void (await this.#awaitOtherCopy(received, ready, signal));
    if (ready[0] !== received || this.#returning > 0) return void claim.release();
    ready.shift();
    const isFinished = key !== undefined && received.message.fields.redelivered && this.#finished.has(key);
    if (!isFinished) return this.#deliver(received, key, claim, ready);
    settle(received, 'done');
    return void claim.release();
  }

  /** A node that is frozen keeps its claim, so after a while the messages behind this one go first. */
  async #awaitOtherCopy(received: Received, ready: Received[], signal: AbortSignal): Promise<void> {
    const { scheduler } = this.#intake.context;
    const since = this.#heldSince.get(received) ?? scheduler.now();
    this.#heldSince.set(received, since);
    if (ready[0] === received && scheduler.now() - since > LONGEST_HOLD_UP) ready.push(ready.shift()!);
    await sleepUnlessAborted(scheduler, RECHECK, signal);
  }

  #deliver(received: Received, key: string | undefined, claim: Claim, ready: Received[]): Delivery {
    const delivery = new BrokerDelivery(this.#intake, received);
    let isCopy = false;
    let isReturning = false;
    let booking: Transaction | undefined;
    if (key === undefined) this.#warnOfMissingId();
    return {
      exchange: delivery.exchange,
      name: delivery.name,
      claim,
      beginWith: async (transaction) => {
        booking = transaction;
        isCopy = key !== undefined && (await this.#receipts?.add(key, transaction)) === false;
        if (isCopy) throw new QuietRollback(false);
      },
      commitWith: (transaction) => delivery.commitWith(transaction),
      interrupted: (error) => {
        if (isOutage(error) && !isReturning) this.#returning++;
        isReturning ||= isOutage(error);
      },
      done: async () => {
        if (isCopy) settle(received, 'done');
        else if (booking && booking.status !== 'committed')
          throw new DataError('the route rolled its transaction back');
        else await delivery.done();
        this.#heldUp.succeeded();
        if (key !== undefined && !this.#receipts) this.#remember(key);
      },
      failed: async (error) => {
        let outcome: 'waiting' | 'ended' = 'waiting';
        try {
          return (outcome = await delivery.failed(error));
        } finally {
          if (outcome === 'waiting') this.#putBack(received, ready, error);
          else this.#heldUp.succeeded();
          if (isReturning) this.#returning--;
          this.#changed.abort();
        }
      },
    };
  }

  #putBack(received: Received, ready: Received[], error: Error): void {
    const subscription = this.#subscription;
    this.#backOff = this.#heldUp.failed(error);
    if (subscription?.ready !== ready || !subscription.isListening) return settle(received, 'again');
    ready.push(received);
    ready.sort((a, b) => a.message.fields.deliveryTag - b.message.fields.deliveryTag);
  }

  #remember(key: string): void {
    this.#finished.add(key);
    if (this.#finished.size > MOST_REMEMBERED) this.#finished.delete(this.#finished.values().next().value!);
  }

  #warnOfMissingId(): void {
    if (!this.#receipts || this.#hasWarned) return;
    this.#hasWarned = true;
    const { context } = this.#intake;
    context.logger.warn(
      { route: context.route.id },
      `${context.label} got a message without an id, which would take effect twice if it came again; let its sender set message_id`,
    );
  }
}
