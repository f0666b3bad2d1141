import { TransactionManager } from '../../tx/manager';
import type { EngineContext } from '../plugin/context';

/** The engine's one transaction manager. */
export function transactions(engine: EngineContext): TransactionManager {
  const manager = new TransactionManager({ folder: engine.folder, logger: engine.logger });
  engine.onStop(() => manager.close());
  return manager;
}
