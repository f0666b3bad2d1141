import type { Position } from '../../base/position';
import { replayRetries } from '../dead-letters/replay';
import { deadLetters } from '../dead-letters/service';
import { deadLetterSettings } from '../dead-letters/settings';
import type { EngineContext } from '../plugin/context';
import { refuseUnsafeDatabases, warnOfUnsafeSteps } from './checks';
import { transactions } from './service';

/**
 * Checks the transactions of a project whose routes have all compiled, and ties them to its start and stop.
 * Coming last, recovery runs when every database is known, and the last commits end before any is closed.
 */
export function setUpTransactions(engine: EngineContext, warn: (message: string, at: Position) => void): void {
  const manager = engine.service(transactions);
  warnOfUnsafeSteps(engine, warn);
  replayRetries(engine);
  engine.onStart(async () => {
    const letters = engine.service(deadLetters);
    if (engine.settings(deadLetterSettings).store === 'postgres') letters.database();
    engine.onStop(() => manager.close());
    await manager.recover();
    await refuseUnsafeDatabases(engine);
  });
}
