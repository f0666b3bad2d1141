import type { SchedulerLike } from 'rxjs';
import { OutageError } from '../../base/errors';

/** The longest delay that Node's timers take. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** The stop's deadline passed before a message was done. Its input stays for the next start. */
export class HaltedError extends OutageError {
  override name = 'HaltedError';

  constructor() {
    super('the engine stopped before this message was done');
  }
}

/** Waits on a scheduler. Answers whether the time passed; false if the signal aborted first. */
export function sleepUnlessAborted(
  scheduler: SchedulerLike,
  milliseconds: number,
  signal: AbortSignal,
): Promise<boolean> {
  if (signal.aborted) return Promise.resolve(false);
  if (milliseconds > LONGEST_TIMER) {
    return sleepUnlessAborted(scheduler, LONGEST_TIMER, signal).then(
      (passed) => passed && sleepUnlessAborted(scheduler, milliseconds - LONGEST_TIMER, signal),
    );
  }
  return new Promise((resolve) => {
    const end = (passed: boolean): void => {
      signal.removeEventListener('abort', abort);
      timer.unsubscribe();
      resolve(passed);
    };
    const abort = (): void => end(false);
    const timer = scheduler.schedule(() => end(true), milliseconds);
    signal.addEventListener('abort', abort);
  });
}

/** What the promise gives, or `undefined` as soon as the signal aborts. The work behind it goes on. */
export function unlessAborted<T>(promise: Promise<T>, signal: AbortSignal): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const abort = (): void => resolve(undefined);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    void promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
