import type { Exchange } from '../../engine/message/exchange';
import type { Route } from '../../engine/plugin/context';
import type { Delivery } from '../../engine/plugin/contracts';
import { Slots } from '../../steps/slots';

export const DEFAULT_SIZE = 1000;

/** A copy of a message, waiting. `end` is called once: when it is done, has failed, or is given up. */
export interface Queued {
  readonly exchange: Exchange;
  end(failure?: Error): void;
}

/** A bounded line of messages. Whoever adds one has taken a place in `room` first. */
export class Line {
  readonly room = new Slots(DEFAULT_SIZE);
  /** The route that reads it. */
  route: Route | undefined;
  /** How many have been taken after waiting. */
  taken = 0;
  readonly #waiting: Queued[] = [];
  readonly #takers = new Set<(queued?: Queued) => void>();

  get length(): number {
    return this.#waiting.length;
  }

  add(queued: Queued): void {
    const [taker] = this.#takers;
    if (!taker) return void this.#waiting.push(queued);
    this.room.release();
    taker(queued);
  }

  /** Answers whether it was still waiting. */
  remove(queued: Queued): boolean {
    const index = this.#waiting.indexOf(queued);
    if (index < 0) return false;
    this.#waiting.splice(index, 1);
    this.room.release();
    return true;
  }

  /** Ends all that wait. */
  abandon(failure: Error): void {
    for (const queued of [...this.#waiting]) if (this.remove(queued)) queued.end(failure);
  }

  /** The first in line, if one is there now. */
  takeNow(): Delivery | undefined {
    const first = this.#waiting.shift();
    if (!first) return undefined;
    this.taken++;
    this.room.release();
    return deliveryOf(first);
  }

  take(signal: AbortSignal): Promise<Delivery | undefined> {
    if (signal.aborted) return Promise.resolve(undefined);
    if (this.length > 0) return Promise.resolve(this.takeNow());
    return new Promise((resolve) => {
      const taker = (queued?: Queued): void => {
        this.#takers.delete(taker);
        signal.removeEventListener('abort', giveUp);
        resolve(queued && deliveryOf(queued));
      };
      const giveUp = (): void => taker();
      this.#takers.add(taker);
      signal.addEventListener('abort', giveUp);
    });
  }
}

function deliveryOf(queued: Queued): Delivery {
  return { exchange: queued.exchange, done: () => queued.end(), failed: (error) => queued.end(error) };
}

/** What is behind one name: one line, or with `multipleConsumers` one for each route. */
export class Queue {
  readonly lines: Line[] = [new Line()];
  /** The size that some endpoint has asked for. */
  size: number | undefined;
  isPolled = false;
  isShared = false;

  get hasReader(): boolean {
    return this.isPolled || this.lines[0].route !== undefined;
  }

  resize(size: number): void {
    this.size = size;
    for (const { room } of this.lines) room.size = size;
  }

  lineFor(route: Route): Line {
    if (this.lines[0].route) this.lines.push(new Line());
    const line = this.lines.at(-1)!;
    line.room.size = this.size ?? DEFAULT_SIZE;
    line.route = route;
    return line;
  }
}
