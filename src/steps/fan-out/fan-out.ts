import { andThen, type Awaitable, isPromise } from '../../base/awaitable';
import type { Exchange } from '../../engine/message/exchange';
import { GivingWay } from '../giving-way';
import { type Branch, type Branches, runBranch } from './branch';
import { Merger } from './merger';
import type { FanOutPlan } from './options';
import { oneBranchAtATime } from '../../engine/transactions/scopes';
import { inParallel } from './parallel';

/** Runs branches one after the other, without a promise for as long as none of them needs one. */
function inTurn(plan: FanOutPlan, branches: Branches, merger: Merger): Awaitable<void> {
  const givingWay = new GivingWay(plan.context);
  let ended = false;

  function handle(branch: Branch | undefined): Awaitable<void> {
    if (branch) return andThen(runBranch(branch, plan), () => merger.add(branch));
    ended = true;
    return undefined;
  }

  /** Answers the first thing that has to be waited for. */
  function advance(): Awaitable<void> {
    while (!ended && !merger.closed) {
      const pending = givingWay.next() ?? andThen(branches.next(), handle);
      if (isPromise(pending)) return pending;
    }
    return undefined;
  }

  async function finish(first: Promise<void>): Promise<void> {
    for (let pending: Awaitable<void> = first; isPromise(pending); pending = advance()) await pending;
  }

  const pending = advance();
  return isPromise(pending) ? finish(pending) : undefined;
}

/** Runs the branches of one message, merges their results into it, and throws the latest error that stands. */
export function fanOut(plan: FanOutPlan, input: Exchange, branches: Branches): Awaitable<void> {
  const merger = new Merger(plan, input);
  const run = (): Awaitable<void> =>
    plan.width > 0 ? inParallel(narrowed(plan, input), input, branches, merger) : inTurn(plan, branches, merger);
  return andThen(branches.close ? closing(run, branches) : run(), () => merger.finish());
}

async function closing(run: () => Awaitable<void>, branches: Branches): Promise<void> {
  try {
    await run();
  } finally {
    await branches.close?.();
  }
}

/** A branch for each of some processors. `label` marks each copy. */
export function branchesFor(
  input: Exchange,
  processors: readonly Branch['steps'][],
  label?: (copy: Exchange, index: number) => void,
): Branches {
  let index = 0;
  return {
    total: processors.length,
    next() {
      if (index === processors.length) return undefined;
      const exchange = input.copy();
      exchange.properties
        .set('CamelMulticastIndex', index)
        .set('CamelMulticastComplete', index === processors.length - 1);
      label?.(exchange, index);
      return { exchange, steps: processors[index++] };
    },
  };
}

function narrowed(plan: FanOutPlan, { transaction, unit }: Exchange): FanOutPlan {
  return transaction && plan.context.service(oneBranchAtATime).has(unit) ? { ...plan, width: 1 } : plan;
}
