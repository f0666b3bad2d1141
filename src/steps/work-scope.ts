// A part of a split, or a branch, is a piece of work that succeeds or fails by itself, inside its input's unit of work.
import type { Awaitable } from '../base/awaitable';
import type { Exchange } from '../engine/message/exchange';
import { type Ending, runEndings } from '../engine/message/unit-of-work';

export function beginPart(exchange: Exchange): void {
  exchange.original = exchange.snapshot();
  exchange.part = {};
}

/** Runs `ending` when the steps have ended: those of the part that the message belongs to, or else of its input. */
export function afterSteps({ part, unit }: Exchange, ending: Ending): void {
  (part ? (part.endings ??= []) : (unit.afterRoute ??= [])).push(ending);
}

/** Answers the part's failure, if any. */
export function endPart({ part }: Exchange, failure: Error | undefined): Awaitable<Error | undefined> {
  return part?.endings ? runEndings(part.endings, failure) : failure;
}

/** Holds an input for a copy that goes on in a queue. An error given to the answer fails the input. */
export function handOn({ unit }: Exchange): (failure?: unknown) => void {
  unit.isHandedOn = true;
  return unit.hold();
}
