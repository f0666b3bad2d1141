import { setImmediate as nextTurn } from 'node:timers/promises';
import { isOutage, OutageError, toError } from '../../base/errors';
import type { Outcome } from '../../tx/commit/job';
import { isConflict, ConflictError, StaleDeliveryError } from '../../tx/errors';
import type { TransactionManager } from '../../tx/manager';
import type { Transaction } from '../../tx/transaction';
import { byteSizeOf } from '../message/content';
import type { EngineContext } from '../plugin/context';
import type { Delivery, Processor } from '../plugin/contracts';
import { unlessAborted } from '../run/sleep';
import type { CommitQueue } from './commit-queue';
import { inputs } from './inputs';
import { transactions } from './service';
import { routePlans, type RoutePlan } from './reach';
import { optionsOf, quietRollbackIn, retryingConflicts, startedFor } from './scopes';

/** One input's steps and, if its route asks for one, its transaction. Call order: `run`, `decided`, `releaseInput`, `finished`. */
export class Booking {
  readonly #manager: TransactionManager;
  readonly #plan: RoutePlan | undefined;
  #transaction: Transaction | undefined;
  #deciding: Promise<Outcome> | undefined;
  #nobodyReads: (() => void) | undefined;

  constructor(
    private readonly engine: EngineContext,
    private readonly delivery: Delivery,
    routeId: string | undefined,
    private readonly queue?: CommitQueue,
  ) {
    this.#manager = engine.service(transactions);
    // A message that a bean sends from inside its transaction stays in that one.
    this.#plan = delivery.exchange.transaction ? undefined : engine.service(routePlans)(routeId);
  }

  /** Whether the input's effects stand, whatever fails from here on. */
  get committed(): boolean {
    return this.#transaction?.status === 'committed';
  }

  /** Resolves when the route may take its next input. The commit may be under way then. */
  async run(steps: Processor): Promise<void> {
    const plan = this.#plan;
    if (!plan) return this.#watched(steps);
    const full = this.queue?.room();
    if (full) await full;
    try {
      await retryingConflicts(this.engine, this.delivery.exchange, () => this.#attempt(plan, steps));
    } catch (error) {
      if (!quietRollbackIn(error)) throw await this.#explain(error);
    }
  }

  /** Waits until the transaction's effects show. Answers its failure, if it could not commit. */
  async decided(): Promise<Error | undefined> {
    try {
      await (
        await this.#deciding
      )?.published;
      return undefined;
    } catch (error) {
      if (quietRollbackIn(error)) return undefined;
      return this.#explain(isConflict(error) ? new ConflictError(toError(error).message, { cause: error }) : error);
    }
  }

  /** Lets the input be archived. Also a commit whose outcome is unknown waits for this. */
  releaseInput(): void {
    this.#nobodyReads?.();
  }

  /** Waits until the input is archived. Answers an outage if the engine must end before it can be. */
  async finished(): Promise<Error | undefined> {
    const outcome = this.#transaction?.outcome;
    const failure = await outcome?.attempted;
    if (!outcome || !failure || failure.archived) return undefined;
    const isFinished = outcome.finished.then(() => true);
    if (!this.engine.once && (await unlessAborted(isFinished, this.engine.stopping))) return undefined;
    const reason = `committed, and will be finished at the next start: ${failure.error.message}`;
    return new OutageError(reason, { cause: failure.error });
  }

  #watched(steps: Processor): Promise<void> | void {
    const { exchange, claim } = this.delivery;
    return claim ? this.engine.service(inputs).watch(claim, () => steps(exchange)) : steps(exchange);
  }

  async #attempt(plan: RoutePlan, steps: Processor): Promise<void> {
    const { delivery, queue } = this;
    const { exchange, claim } = delivery;
    const options = {
      delivery: claim && { key: claim.key, isCurrent: delivery.isCurrent?.bind(delivery) },
      inputsReadUntil: new Promise<void>((resolve) => (this.#nobodyReads = resolve)),
      ...optionsOf(plan.policy, this.engine),
    };
    const transaction = (this.#transaction = this.#manager.create(options, queue?.last));
    this.engine.service(startedFor).set(transaction, { plan, exchange, inputWaits: claim !== undefined });
    exchange.transaction = transaction;
    try {
      await this.#manager.within(transaction, async () => {
        if (delivery.beginWith) await delivery.beginWith(transaction);
        await this.#watched(steps);
        if (!transaction.doom) await delivery.commitWith?.(transaction);
      });
    } catch (error) {
      await transaction.rollback();
      throw error;
    } finally {
      exchange.transaction = undefined;
    }
    const runsBehind = queue && claim && transaction.overlaps && !transaction.doom;
    const deciding = transaction.decide();
    if (!runsBehind) await deciding;
    this.#deciding = deciding;
    if (!runsBehind) return;
    queue.add(transaction, byteSizeOf(exchange.original?.body) ?? 0, deciding);
    // The commit sends its first statement before the next input's steps take the processor.
    await nextTurn();
  }

  /** A unique key may refuse an input only because another node has booked it. That is no reason to park it. */
  async #explain(thrown: unknown): Promise<Error> {
    const error = toError(thrown);
    const { claim } = this.delivery;
    const databases = this.#transaction?.databases ?? [];
    if (!claim || databases.length === 0 || isOutage(error)) return error;
    try {
      const booked = await this.#manager.coordinator.isBooked(claim.key, databases);
      const stale = booked || (await this.delivery.isCurrent?.()) === false;
      return stale ? new StaleDeliveryError('this input has been committed already, or has changed') : error;
    } catch (other) {
      return isOutage(other) ? toError(other) : error;
    }
  }
}
