// A part of a split, or a branch, is a piece of work that succeeds or fails by itself, inside its input's unit of work.
import type { Awaitable } from '../base/awaitable';
import { toError } from '../base/errors';
import type { Exchange } from '../engine/message/exchange';
import { withSuppressed } from '../engine/message/unit-of-work';

type Ending = (failure: Error | undefined) => Awaitable<void>;

export function beginPart(exchange: Exchange): void {
  exchange.original = exchange.snapshot();
}

export function endPart(_exchange: Exchange, failure: Error | undefined): Awaitable<Error | undefined> {
  return failure;
}
