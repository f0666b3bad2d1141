import { setTimeout as sleep } from 'node:timers/promises';
import type { Awaitable } from './awaitable';
import { OutageError } from './errors';

/** The answer of `ask`, or an OutageError if that takes longer than this in real time. The work itself goes on. */
export async function answerWithin<T>(milliseconds: number, ask: () => Awaitable<T>): Promise<T> {
  const timer = new AbortController();
  try {
    const answer = ask();
    const late = sleep(milliseconds, undefined, { signal: timer.signal }).then((): never => {
      throw new OutageError(`no answer within ${milliseconds / 1000} s`);
    });
    return await Promise.race([answer, late]);
  } finally {
    timer.abort();
  }
}
