import type { Exchange } from '../engine/message/exchange';
import type { UnitOfWork } from '../engine/message/unit-of-work';

/** Which input a queued copy goes back to. */
export class Origins {
  /** Whether some queue is polled. Otherwise nobody asks, and nothing is recorded. */
  isWanted = false;
  /** Whether some step polls a queue that only a message names, so that any queue may have a reader. */
  pollsAnyQueue = false;
  readonly #roots = new WeakMap<UnitOfWork, UnitOfWork>();

  record(copy: Exchange, sender: Exchange): void {
    if (this.isWanted || this.pollsAnyQueue) this.#roots.set(copy.unit, this.#rootOf(sender));
  }

  areOne(a: Exchange, b: Exchange): boolean {
    return this.#rootOf(a) === this.#rootOf(b);
  }

  #rootOf({ unit }: Exchange): UnitOfWork {
    return this.#roots.get(unit) ?? unit;
  }
}

export const origins = (): Origins => new Origins();
