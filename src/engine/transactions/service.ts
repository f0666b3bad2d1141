import { TransactionManager } from '../../tx/manager';
import type { EngineContext } from '../plugin/context';
import { Outage } from '../run/outage';

/** The engine's one transaction manager. */
export function transactions(engine: EngineContext): TransactionManager {
  const outages = new Map<string, Outage>();
  const manager = new TransactionManager({
    stateFolder: engine.stateFolder,
    logger: engine.logger,
    onOutage(resource, error) {
      const outage = outages.get(resource) ?? new Outage(engine, resource);
      if (error) outages.set(resource, outage).get(resource)?.failed(error);
      else if (outages.delete(resource)) outage.succeeded();
    },
  });
  engine.onStop(() => manager.close());
  return manager;
}
