// A part of a split, or a branch, is a piece of work that succeeds or fails by itself, inside its input's unit of work.
import type { Awaitable } from '../base/awaitable';
import { toError } from '../base/errors';
import type { Exchange } from '../engine/message/exchange';
import { type Ending, withSuppressed } from '../engine/message/unit-of-work';

export function beginPart(exchange: Exchange): void {
  exchange.original = exchange.snapshot();
  exchange.part = {};
}

/** Runs `ending` when the part that the message belongs to is done. Answers false if it belongs to none. */
export function onPartEnd({ part }: Exchange, ending: Ending): boolean {
  if (part) (part.endings ??= []).push(ending);
  return part !== undefined;
}

async function runEndings(endings: readonly Ending[], failure: Error | undefined): Promise<Error | undefined> {
  let outcome = failure;
  for (const ending of endings) {
    try {
      await ending(outcome);
    } catch (error) {
      outcome = outcome ? withSuppressed(outcome, error) : toError(error);
    }
  }
  return outcome;
}

/** Answers the part's failure, if any. */
export function endPart({ part }: Exchange, failure: Error | undefined): Awaitable<Error | undefined> {
  return part?.endings ? runEndings(part.endings, failure) : failure;
}
