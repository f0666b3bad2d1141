import { andThen, type Awaitable } from '../../base/awaitable';
import type { Exchange } from '../../engine/message/exchange';
import { finishMerge } from '../strategy';
import type { Branch } from './branch';
import type { FanOutPlan } from './options';

const CAUGHT = 'CamelExceptionCaught';

/** Gathers the results of one message's branches, and decides how the message goes on. */
export class Merger {
  /** No further branch is to begin. */
  closed = false;
  #merged: Exchange | null = null;
  #failure: Error | undefined;
  #handled: Exchange | undefined;

  constructor(
    private readonly plan: FanOutPlan,
    private readonly input: Exchange,
  ) {}

  /** Whether this result is a reason to begin no further branch. In a doomed transaction, the others could only fail. */
  endsAll({ exchange, failure }: Branch): boolean {
    const { stopOnException, context } = this.plan;
    if (!failure) return stopOnException && exchange.failureHandled;
    return stopOnException || context.halted.aborted || exchange.transaction?.doom !== undefined;
  }

  add(branch: Branch): Awaitable<void> {
    const { exchange, failure } = branch;
    if (this.closed) {
      this.#failure ??= failure;
      return undefined;
    }
    if (exchange.failureHandled) this.#handled = exchange;
    if (failure) exchange.properties.set(CAUGHT, failure);
    this.closed = this.endsAll(branch);
    const { strategy } = this.plan;
    if (this.closed || !strategy) {
      this.#failure = failure ?? this.#failure;
      return undefined;
    }
    return andThen(strategy.aggregate(this.#merged, exchange, this.input), (merged) => {
      this.#merged = merged;
      // A strategy takes an error upon itself by deleting the property.
      if (failure && exchange.properties.has(CAUGHT)) this.#failure = failure;
    });
  }

  timedOut(index: number, total: number | undefined): Awaitable<void> {
    return this.plan.strategy?.timeout?.(this.#merged ?? this.input, index, total ?? -1, this.plan.timeout);
  }

  finish(): Awaitable<void> {
    const { input, plan } = this;
    const handled = this.#handled;
    if (this.closed && this.#failure) throw this.#failure;
    const finishing = this.closed
      ? finishMerge(undefined, input, handled!)
      : finishMerge(plan.strategy, input, this.#merged);
    return andThen(finishing, () => {
      if (this.#failure) {
        input.stopped = input.failureHandled = false;
        throw this.#failure;
      }
      if (handled) input.properties.set(CAUGHT, handled.exception);
      if (handled && plan.shareUnitOfWork) input.stopped = input.failureHandled = true;
    });
  }
}
