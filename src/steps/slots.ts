import { fromEvent, merge, NEVER, type Observable, timer } from 'rxjs';
import type { EngineContext } from '../engine/plugin/context';
import { HaltedError } from '../engine/run/sleep';

/** Lets only so many hold a place at once. The others wait their turn. */
export class Slots {
  #taken = 0;
  readonly #waiting = new Set<() => void>();

  constructor(public size: number) {}

  get isIdle(): boolean {
    return this.#taken === 0;
  }

  tryTake(): boolean {
    const isFree = this.#taken < this.size && this.#waiting.size === 0;
    if (isFree) this.#taken++;
    return isFree;
  }

  /** Answers whether a place was had within `milliseconds`. It throws if the engine halts first. */
  async take({ scheduler, halted }: EngineContext, milliseconds = Infinity): Promise<boolean> {
    if (this.tryTake()) return true;
    if (milliseconds <= 0) return false;
    const limit = merge(
      fromEvent(halted, 'abort'),
      Number.isFinite(milliseconds) ? timer(milliseconds, scheduler) : NEVER,
    );
    const had = !halted.aborted && (await this.#wait(limit));
    if (!had && halted.aborted) throw new HaltedError();
    return had;
  }

  #wait(limit: Observable<unknown>): Promise<boolean> {
    return new Promise((resolve) => {
      const end = (had: boolean): void => {
        this.#waiting.delete(give);
        watching.unsubscribe();
        resolve(had);
      };
      const give = (): void => end(true);
      const watching = limit.subscribe(() => end(false));
      this.#waiting.add(give);
    });
  }

  release(): void {
    this.#taken--;
    for (const give of this.#waiting) {
      if (this.#taken >= this.size) break;
      this.#taken++;
      give();
    }
  }
}
