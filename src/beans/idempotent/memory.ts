import { randomUUID } from 'node:crypto';
import { defineBean } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import type { Transaction } from '../../tx/transaction';
import { KeyDraft } from './draft';
import type { IdempotentRepository } from './repository';

class MemoryKeys implements IdempotentRepository {
  readonly #keys = new Set<string>();
  readonly #lock = `memory:keys-${randomUUID()}`;
  #holder: { transaction: Transaction; ended: Promise<void> } | undefined;

  constructor(private readonly most: number) {}

  contains(key: string, transaction?: Transaction): boolean {
    const drafted = (transaction?.enlisted(this) as KeyDraft | undefined)?.changes.get(key);
    if (drafted !== undefined) return drafted;
    const known = this.#keys.has(key);
    if (known) this.#put(key, true);
    return known;
  }

  async add(key: string, transaction?: Transaction): Promise<boolean> {
    if (transaction) await this.#takeTurn(transaction);
    if (this.contains(key, transaction)) return false;
    this.#change(key, true, transaction);
    return true;
  }

  remove(key: string, transaction?: Transaction): void {
    this.#change(key, false, transaction);
  }

  /** A lock is free a moment before its holder's resources have committed, so the holder's end is waited for too. */
  async #takeTurn(transaction: Transaction): Promise<void> {
    await transaction.lock(this.#lock);
    if (this.#holder?.transaction === transaction) return;
    const earlier = this.#holder?.ended;
    const ended = new Promise<void>((resolve) =>
      transaction.registerSynchronization({ afterCompletion: () => resolve() }),
    );
    this.#holder = { transaction, ended };
    await earlier;
  }

  #change(key: string, present: boolean, transaction: Transaction | undefined): void {
    if (!transaction) return this.#put(key, present);
    const commit = (changes: ReadonlyMap<string, boolean>): void =>
      changes.forEach((is, changed) => this.#put(changed, is));
    transaction.enlist(this, () => new KeyDraft({ commit })).put(key, present);
  }

  #put(key: string, present: boolean): void {
    this.#keys.delete(key);
    if (present) this.#keys.add(key);
    if (this.#keys.size > this.most) this.#keys.delete(this.#keys.values().next().value!);
  }
}

export const memoryIdempotentRepository = defineBean({
  name: 'MemoryIdempotentRepository',
  aliases: ['CaffeineIdempotentRepository'],
  doc: 'Remembers the most recently seen keys, until the process ends.',
  constructorArguments: ['cacheSize'],
  factoryMethods: ['memoryIdempotentRepository'],
  options: { cacheSize: option.integer('How many keys it remembers.', { min: 1 }).default(1000) },
  create: ({ cacheSize }) => new MemoryKeys(cacheSize),
});
