import { isOutage } from '../../base/errors';
import { resumePoints } from '../../engine/dead-letters/replay';
import { deadLetters } from '../../engine/dead-letters/service';
import type { Exchange } from '../../engine/message/exchange';
import type { Context } from '../../engine/plugin/context';
import type { Delivery, Processor } from '../../engine/plugin/contracts';
import { DeliveryRun } from '../../engine/run/delivery';
import type { Claim } from '../../engine/transactions/inputs';
import { routePlans, stepsWithin } from '../../engine/transactions/reach';
import { transactions } from '../../engine/transactions/service';
import type { Transaction } from '../../tx/transaction';
import { afterSteps } from '../work-scope';
import type { Head, Shelf } from './shelf';

/** A completed group, claimed and ready to run. */
export interface Ready {
  readonly place: string;
  readonly head: Head;
  readonly claim: Claim;
  readonly exchange: Exchange;
}

/** The units of work of groups that are running. */
export const outputUnits = (): WeakSet<object> => new WeakSet();

/**
 * Runs the steps on a completed group and takes it off the shelf. Both happen in one transaction: the route's own kind
 * if it has one, and otherwise one made here, unless some step could not be part of it.
 */
export class Output {
  #ownTransaction: boolean | undefined;

  constructor(
    private readonly context: Context,
    private readonly shelf: Shelf,
    private readonly steps: Processor,
  ) {
    context.service(resumePoints).set(shelf.name, steps);
  }

  /** Resolves when the next group may begin. `stays` is the outage that keeps this one, as far as it is known by then. */
  async run(ready: Ready): Promise<{ stays: Error | undefined; ended: Promise<Error | undefined> }> {
    const { context } = this;
    const { exchange } = ready;
    const transaction = this.#wantsOwnTransaction() ? context.service(transactions).create() : undefined;
    context.service(outputUnits).add(exchange.unit);
    exchange.transaction = transaction;
    // Added last, the commit is the first of the unit's endings, and so comes before an `onCompletion`.
    if (transaction)
      afterSteps(exchange, () => exchange.unit.onEnd((failure) => this.#endTransaction(transaction, ready, failure)));

    let stays: Error | undefined;
    const delivery = this.#delivery(ready, transaction, (error) => (stays = error));
    const run = new DeliveryRun(context, delivery, context.route.id);
    let passed = false;
    await run.process(async () => {
      await this.steps(exchange);
      passed = true;
    });
    const ended = run.acknowledge().then(() => stays);
    // Without a transaction, queues may still hold the group, and the next need not wait for them.
    if (!passed || transaction || context.service(routePlans)(context.route.id)) await ended;
    return { stays, ended };
  }

  #wantsOwnTransaction(): boolean {
    const { context } = this;
    return (this.#ownTransaction ??=
      !context.service(routePlans)(context.route.id) &&
      !stepsWithin(context.step, context).some(
        ({ name, traits }) => traits.has('irreversible') || name === 'pollEnrich',
      ));
  }

  /** The route did not ask for a transaction, so what its steps did before they met bad data stands, as it would without one. */
  async #endTransaction(transaction: Transaction, ready: Ready, failure: Error | undefined): Promise<void> {
    ready.exchange.transaction = undefined;
    if (failure && (isOutage(failure) || transaction.status !== 'active')) return transaction.rollback();
    try {
      if (!failure) await this.#remove(ready, transaction);
    } catch (error) {
      await transaction.rollback();
      throw error;
    }
    await transaction.commit();
  }

  #delivery(ready: Ready, own: Transaction | undefined, stays: (error: Error | undefined) => void): Delivery {
    const { context, shelf } = this;
    const { place, head, claim, exchange } = ready;
    const name = `the group ${head.key} of ${context.step.id}`;
    const removeNow = (): Promise<void> =>
      context.service(transactions).transaction('REQUIRES_NEW', (transaction) => this.#remove(ready, transaction!));
    const entered = exchange.fork();
    let removedIn = own;
    return {
      exchange,
      name,
      claim,
      isCurrent: async () => (await shelf.head(place)) !== undefined,
      commitWith: (transaction) => this.#remove(ready, (removedIn = transaction)),
      done: () => (removedIn?.status === 'committed' ? undefined : removeNow()),
      async failed(error) {
        stays(error);
        if (isOutage(error) || context.halted.aborted) return 'waiting';
        await context.service(deadLetters).add({ exchange, error, name, resumeAt: shelf.name, entered });
        await removeNow();
        stays(undefined);
        return 'ended';
      },
    };
  }

  #remove({ place, head }: Ready, transaction: Transaction): Promise<void> {
    return this.shelf.remove(place, head, transaction);
  }
}
