import type { MasterOptions } from '../../../src/dao';
import { childrenContract } from './children';
import { useShop } from './model';
import { queriesContract } from './queries';
import { transactionsContract } from './transactions';
import { valuesContract } from './values';
import { writesContract } from './writes';

/** What every store must do, through the public API. `options` names an empty store, and is asked once. */
export function storeContract(label: string, options: () => MasterOptions | Promise<MasterOptions>) {
  describe(`the store contract on ${label}`, () => {
    const setting = useShop(options);
    describe('values', () => valuesContract(setting));
    describe('writes', () => writesContract(setting));
    describe('queries', () => queriesContract(setting));
    describe('references and children', () => childrenContract(setting));
    describe('transactions', () => transactionsContract(setting));
  });
}
