import type { EngineContext } from '../../../engine/plugin/context';
import { configuredAddress } from '../address';
import { rabbitmqSettings } from '../settings';

/**
 * Sees to it that what an earlier run left in the outbox is published, even if no endpoint names the broker at load,
 * as when only `toD` sends to it.
 */
export async function resumeOutbox(engine: EngineContext): Promise<void> {
  const address = engine.settings(rabbitmqSettings).url.length > 0 ? configuredAddress(engine) : undefined;
  if (address) (await import('../broker/broker')).brokerAt(engine, address);
}
