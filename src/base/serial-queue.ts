import type { Awaitable } from './awaitable';

const ignore = (): void => undefined;

/** Runs pieces of work one at a time, in the order given. A failure goes to its own caller, and the next piece still runs. */
export class SerialQueue {
  #last: Promise<void> = Promise.resolve();

  run<T>(work: () => Awaitable<T>): Promise<T> {
    const result = this.#last.then(work);
    this.#last = result.then(ignore, ignore);
    return result;
  }

  /** Resolves when all that has been given so far has ended. It never rejects. */
  ended(): Promise<void> {
    return this.#last;
  }
}
