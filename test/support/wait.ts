import { setTimeout as sleep } from 'node:timers/promises';

/** Waits until `condition` gives something truthy, and returns that. */
export async function until<T>(condition: () => T | Promise<T>, timeout = 30_000) {
  const deadline = Date.now() + timeout;
  for (;;) {
    const value = await condition();
    if (value) return value;
    if (Date.now() > deadline) throw new Error(`still false after ${timeout} ms: ${condition}`);
    await sleep(10);
  }
}
