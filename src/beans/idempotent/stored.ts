import type { EngineContext } from '../../engine/plugin/context';
import { transactions } from '../../engine/transactions/service';
import { digest } from '../../tx/files/moves';
import type { IdempotentRepository } from './repository';

/** Keys under `.guanaco/`, shared by the processes of the project. `name` is any text that stays the same across runs. */
export function storedKeys(engine: EngineContext, name: string): IdempotentRepository {
  const store = `keys-${digest(name)}`;
  const state = engine.service(transactions).state<1>(store);
  return {
    contains: (key, transaction) => state.has(key, transaction),
    async add(key, transaction) {
      // One lock for all keys: a file of a million records must not take a million locks.
      await transaction?.lock(store);
      if (state.has(key, transaction)) return false;
      await state.set(key, 1, transaction);
      return true;
    },
    remove: (key, transaction) => state.delete(key, transaction),
  };
}
