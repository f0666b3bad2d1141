import { type Awaitable, isPromise } from '../../base/awaitable';

/** Keeps track of the latest unfinished work on each file, so that later work on it can wait. */
export class Turns {
  readonly #latest = new Map<string, Promise<unknown>>();

  /** Resolves when the work on this file has ended, if there is any. Never rejects. */
  of(file: string): Promise<unknown> | undefined {
    return this.#latest.get(file);
  }

  /** Starts `work` after the earlier work on this file, and after `other` if that is given. */
  run<T>(file: string, work: () => Awaitable<T>, other?: Promise<unknown>): Awaitable<T> {
    const earlier = this.#latest.get(file);
    const result = earlier || other ? Promise.all([earlier, other]).then(work) : work();
    if (!isPromise(result)) return result;
    const ended: Promise<void> = Promise.allSettled([result, earlier]).then(() => {
      if (this.#latest.get(file) === ended) this.#latest.delete(file);
    });
    this.#latest.set(file, ended);
    return result;
  }
}
