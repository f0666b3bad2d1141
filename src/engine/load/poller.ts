import { ConfigError } from '../../base/errors';
import { SerialQueue } from '../../base/serial-queue';
import type { EndpointContext } from '../plugin/context';
import type { Consumer, Delivery, Poller } from '../plugin/contracts';
import { sleepUnlessAborted } from '../run/sleep';

/** Polls a source through its `take`. Callers are served one after the other. */
export function pollerOf(consumer: Consumer, context: EndpointContext): Poller {
  const take = consumer.take?.bind(consumer);
  if (!take) throw new ConfigError(`${context.uri.scheme}: cannot be polled`);
  context.onStart(async () => {
    await consumer.start?.();
    context.onStop(() => consumer.stop?.());
  });
  const callers = new SerialQueue();

  return async (timeout, signal): Promise<Delivery | undefined> => {
    const waiting = new AbortController();
    const giveUp = (): void => waiting.abort();
    signal.addEventListener('abort', giveUp);
    if (signal.aborted) giveUp();
    if (Number.isFinite(timeout)) void sleepUnlessAborted(context.scheduler, timeout, waiting.signal).then(giveUp);
    try {
      return await callers.run(() => (waiting.signal.aborted ? undefined : take(waiting.signal)));
    } finally {
      signal.removeEventListener('abort', giveUp);
      giveUp();
    }
  };
}
