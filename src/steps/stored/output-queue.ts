import { mergeMap, Subject } from 'rxjs';
import { isOutage, toError } from '../../base/errors';
import type { Exchange } from '../../engine/message/exchange';
import type { Context } from '../../engine/plugin/context';
import type { Processor } from '../../engine/plugin/contracts';
import { Outage } from '../../engine/run/outage';
import { sleepUnlessAborted } from '../../engine/run/sleep';
import { inputs } from '../../engine/transactions/inputs';
import { transactions } from '../../engine/transactions/service';
import { Output, outputUnits } from './output';
import type { Head, Shelf } from './shelf';

/** With this many completed groups waiting for their turn, senders wait too. */
const MOST_WAITING = 32;

export interface Completed {
  readonly place: string;
  /** What the group was merged into, if that is still in memory. It is used for the first attempt only. */
  merged?: Exchange;
}

export interface OutputParts {
  readonly context: Context;
  readonly shelf: Shelf;
  readonly steps: Processor;
  readonly concurrency: number;
  /** Makes the message that the steps are given. */
  open(head: Head, merged: Exchange | undefined): Promise<Exchange>;
}

/** Runs completed groups in order. A group that meets an outage stays on the shelf, and is tried again. */
export class OutputQueue {
  readonly #queue = new Subject<{ completed: Completed; done: () => void }>();
  readonly #known = new Set<string>();
  readonly #output: Output;
  readonly #outage: Outage;
  #waitingForRoom: (() => void)[] = [];
  #length = 0;

  constructor(private readonly parts: OutputParts) {
    const { context, shelf, steps, concurrency } = parts;
    const manager = context.service(transactions);
    this.#output = new Output(context, shelf, steps);
    this.#outage = new Outage(context, `the output of ${context.step.id}`);
    this.#queue
      .pipe(
        mergeMap(
          ({ completed, done }) => manager.within(undefined, () => this.#run(completed).finally(done)),
          concurrency,
        ),
      )
      .subscribe();
  }

  knows(place: string): boolean {
    return this.#known.has(place);
  }

  add(completed: Completed): void {
    const ended = this.parts.context.busy();
    this.#known.add(completed.place);
    this.#length++;
    const done = (): void => {
      if (--this.#length < MOST_WAITING) for (const wake of this.#waitingForRoom.splice(0)) wake();
      ended();
    };
    this.#queue.next({ completed, done });
  }

  /** A message that a completed group sends never waits, since it may be the one that all others wait for. */
  room({ unit }: Exchange): Promise<void> | undefined {
    if (this.#length < MOST_WAITING || this.parts.context.service(outputUnits).has(unit)) return undefined;
    return new Promise((wake) => this.#waitingForRoom.push(wake));
  }

  async #run(completed: Completed): Promise<void> {
    const { context } = this.parts;
    for (;;) {
      const stays = await this.#attempt(completed).catch(toError);
      if (!stays) return;
      if (!isOutage(stays)) return this.#leave(stays);
      const delay = this.#outage.failed(stays);
      if (context.once || !(await sleepUnlessAborted(context.scheduler, delay, context.stopping))) return;
    }
  }

  /** A group that cannot be read, or set aside, must not hold up the others. */
  #leave(err: Error): void {
    const { logger, route, step } = this.parts.context;
    const message = `a completed group of ${step.id} stays stored until the next start: ${err.message}`;
    logger.error({ route: route.id, step: step.id, err }, message);
  }

  /** Answers why the group stays. If that shows only after the next has begun, a later look at the shelf finds it again. */
  async #attempt(completed: Completed): Promise<Error | undefined> {
    const { context, shelf } = this.parts;
    const { place, merged } = completed;
    completed.merged = undefined;
    if (context.halted.aborted) return undefined;
    const claim = await context.service(inputs).claim(place);
    try {
      const head = claim && (await shelf.head(place));
      if (!claim || !head) {
        claim?.release();
        this.#known.delete(place);
        return undefined;
      }
      const exchange = await this.parts.open(head, merged);
      const { stays, ended } = await this.#output.run({ place, head, claim, exchange });
      if (!stays) void ended.then((late) => this.#ended(place, late));
      return stays;
    } catch (error) {
      claim?.release();
      throw error;
    }
  }

  #ended(place: string, stays: Error | undefined): void {
    if (stays) this.#outage.failed(stays);
    else this.#outage.succeeded();
    if (!stays || !this.parts.context.once) this.#known.delete(place);
  }
}
