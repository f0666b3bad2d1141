import { andThen, type Awaitable, isPromise } from '../../base/awaitable';
import { toError } from '../../base/errors';
import type { Position } from '../../base/position';
import { markRecord } from '../../engine/errors/failure-site';
import type { Exchange } from '../../engine/message/exchange';
import type { Processor } from '../../engine/plugin/contracts';
import { beginPart, endPart } from '../work-scope';
import type { FanOutPlan } from './options';

/** A copy of the message, and what is to be done with it. */
export interface Branch {
  readonly exchange: Exchange;
  readonly steps: Processor;
  /** Where the part stood in its input. */
  readonly origin?: Position;
  failure?: Error;
}

/** Gives the branches one at a time, so that they need never all exist at once. */
export interface Branches {
  /** How many there are, if that is known. */
  readonly total: number | undefined;
  next(): Awaitable<Branch | undefined>;
  /** Called at the end, however that came about. */
  close?(): Awaitable<unknown>;
}

function fail(branch: Branch, error: unknown): void {
  branch.failure = toError(error);
  if (branch.origin) markRecord(branch.failure, branch.origin);
}

function attempt(branch: Branch, prepare: Processor | undefined): Awaitable<void> {
  const { exchange, steps } = branch;
  try {
    const running = prepare ? andThen(prepare(exchange), () => steps(exchange)) : steps(exchange);
    if (isPromise(running)) return running.then(undefined, (error: unknown) => fail(branch, error));
  } catch (error) {
    fail(branch, error);
  }
  return undefined;
}

/** Runs a branch to its end. It never throws: an error is left in `branch.failure`. */
export function runBranch(branch: Branch, { shareUnitOfWork, prepare }: FanOutPlan): Awaitable<void> {
  const { exchange } = branch;
  if (!shareUnitOfWork) beginPart(exchange);
  const running = attempt(branch, prepare);
  if (shareUnitOfWork) return running;
  return andThen(running, () =>
    andThen(endPart(exchange, branch.failure), (failure) => {
      branch.failure = failure;
    }),
  );
}
