import { SerialQueue } from '../../../base/serial-queue';
import type { Delivery, Poller } from '../../../engine/plugin/contracts';
import { sleepUnlessAborted } from '../../../engine/run/sleep';
import { Inbox } from './inbox';
import { Setbacks } from './setbacks';
import type { Source } from './source';
import { takeNext } from './take';

const LOOK_EVERY = 100;

/** Fetches one file on demand. A file that is there but not yet quiet is waited for, whatever the timeout. */
export function createPoller(source: Source): Poller {
  const { context, folder, options, rereads } = source;
  const { scheduler } = context;
  const inbox = new Inbox(source);
  const setbacks = new Setbacks(context);
  const afresh = rereads || options.sortBy !== undefined || options.sorter !== undefined;
  context.onStart(() => inbox.start());
  const callers = new SerialQueue();

  async function look(signal: AbortSignal): Promise<Delivery | undefined> {
    await folder.storage.caughtUp();
    // Which file comes first is known only when all are quiet.
    const gather = (found: number): number => (afresh && found > 0 ? source.quietTime : -1);
    const hadLeftovers = inbox.backlog > 0 && !afresh;
    await inbox.poll(gather, afresh, signal);
    const delivery = await takeNext(inbox, setbacks);
    // A file that is only read is free for the next message at once.
    if (delivery && rereads) inbox.active.clear();
    return delivery ?? (hadLeftovers ? look(signal) : undefined);
  }

  return async (timeout, signal) => {
    const deadline = scheduler.now() + timeout;
    while (!signal.aborted) {
      const delivery = await callers.run(() => look(signal));
      if (delivery) return delivery;
      const until = inbox.backlog > 0 ? 0 : inbox.expectedAt === Infinity ? deadline : inbox.expectedAt;
      if (until === deadline && scheduler.now() >= deadline) break;
      await sleepUnlessAborted(scheduler, Math.max(0, Math.min(LOOK_EVERY, until - scheduler.now())), signal);
    }
    return undefined;
  };
}
