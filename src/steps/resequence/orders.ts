import {
  EMPTY,
  filter,
  fromEvent,
  map,
  merge,
  type Observable,
  type OperatorFunction,
  Subject,
  switchMap,
  tap,
  timer,
} from 'rxjs';
import { ascending } from '../../base/values';
import type { EngineContext } from '../../engine/plugin/context';
import { compareNumerals } from '../../languages/simple/compare';

/** A message that waits for its place. */
export interface Waiting {
  readonly key: string;
}

/** What may go on now, in order, and what is dropped. */
export interface Released<T> {
  readonly ready: readonly T[];
  readonly dropped: readonly T[];
}

/** Holds messages and says when each may go. `flush` releases all. */
export interface Order<T> {
  add(item: T, now: number): void;
  release(now: number, flush: boolean): Released<T>;
  /** When to ask again although nothing has come. */
  nextDue(): number | undefined;
}

const NUMERAL = /^-?\d+(\.\d+)?$/;

/** Numerals count as numbers, and come before other texts. */
function compareKeys({ key: a }: Waiting, { key: b }: Waiting): number {
  const [isNumberA, isNumberB] = [NUMERAL.test(a), NUMERAL.test(b)];
  if (isNumberA && isNumberB) return compareNumerals(a, b);
  return Number(isNumberB) - Number(isNumberA) || ascending(a, b);
}

/** Sorts what has come once there is enough of it, or nothing more has come for a while. */
export class BatchOrder<T extends Waiting> implements Order<T> {
  readonly #items: T[] = [];
  #due = 0;

  constructor(
    private readonly rules: { batchSize: number; batchTimeout: number; allowDuplicates: boolean; reverse: boolean },
  ) {}

  add(item: T, now: number): void {
    this.#items.push(item);
    this.#due = now + this.rules.batchTimeout;
  }

  release(now: number, flush: boolean): Released<T> {
    const { batchSize, allowDuplicates, reverse } = this.rules;
    const isComplete = flush || now >= this.#due || this.#items.length >= batchSize;
    const sorted = isComplete
      ? this.#items.splice(0).sort((a, b) => (reverse ? compareKeys(b, a) : compareKeys(a, b)))
      : [];
    const isRepeat = (item: T, index: number): boolean =>
      !allowDuplicates && index > 0 && compareKeys(sorted[index - 1], item) === 0;
    return { ready: sorted.filter((item, index) => !isRepeat(item, index)), dropped: sorted.filter(isRepeat) };
  }

  nextDue(): number | undefined {
    return this.#items.length > 0 ? this.#due : undefined;
  }
}

/** Lets a number go as soon as the one before it has gone, and waits only so long for a gap to be filled. */
export class StreamOrder<T extends Waiting> implements Order<T> {
  /** The greatest number that has gone. */
  last: bigint | undefined;
  /** Smallest first. */
  readonly #items: { item: T; number: bigint; due: number }[] = [];

  constructor(private readonly timeout: number) {}

  add(item: T, now: number): void {
    const number = BigInt(item.key);
    const before = this.#items.findLastIndex((other) => other.number <= number);
    this.#items.splice(before + 1, 0, { item, number, due: now + this.timeout });
  }

  release(now: number, flush: boolean): Released<T> {
    const ready: T[] = [];
    for (const { item, number, due } of this.#items) {
      if (!flush && due > now && (this.last === undefined || number > this.last + 1n)) break;
      if (this.last === undefined || number > this.last) this.last = number;
      ready.push(item);
    }
    this.#items.splice(0, ready.length);
    return { ready, dropped: [] };
  }

  nextDue(): number | undefined {
    return this.#items.at(0)?.due;
  }
}

/** Puts a stream of messages through an order. Once a stop has begun, nothing is waited for. */
export function inOrder<T>(order: Order<T>, { scheduler, stopping }: EngineContext): OperatorFunction<T, Released<T>> {
  return (items: Observable<T>) => {
    const dues = new Subject<number | undefined>();
    const alarms = dues.pipe(
      switchMap((due) => (due === undefined ? EMPTY : timer(Math.max(0, due - scheduler.now()), scheduler))),
    );
    const arrivals = items.pipe(tap((item) => order.add(item, scheduler.now())));
    return merge(alarms, arrivals, fromEvent(stopping, 'abort')).pipe(
      map(() => order.release(scheduler.now(), stopping.aborted)),
      tap(() => dues.next(order.nextDue())),
      filter(({ ready }) => ready.length > 0),
    );
  };
}
