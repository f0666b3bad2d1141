import path from 'node:path';
import fs from 'node:fs';
import type { Awaitable } from '../../base/awaitable';
import { GuanacoError } from '../../base/errors';
import type { EngineContext } from '../../engine/plugin/context';
import { defineBean } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { transactions } from '../../engine/transactions/service';
import { digest } from '../../tx/files/moves';
import type { StateStore } from '../../tx/state/state-store';
import type { Transaction } from '../../tx/transaction';
import type { AggregationRepository } from './repository';

/** The state store lives in memory too, so a longer value goes into a file of its own. */
const LONGEST_IN_STATE = 256 * 1024;
const IN_FILE = null;

/** Keeps groups under `.guanaco/`, for all processes of the project. */
class LocalRepository implements AggregationRepository {
  readonly #state: StateStore<string | typeof IN_FILE>;
  readonly #folder: string;

  constructor(engine: EngineContext) {
    this.#state = engine.service(transactions).state('groups');
    this.#folder = path.join(engine.stateFolder, 'groups');
  }

  lock(name: string, transaction: Transaction): Awaitable<void> {
    return transaction.lock(`groups:${name}`);
  }

  get(key: string, transaction?: Transaction): Awaitable<string | undefined> {
    const value = this.#state.get(key, transaction);
    return value === IN_FILE ? this.#read(this.#file(key), transaction) : value;
  }

  keys(prefix: string, transaction?: Transaction): string[] {
    return this.#state.keys(transaction).filter((key) => key.startsWith(prefix));
  }

  async set(key: string, value: string, transaction: Transaction): Promise<void> {
    const isLong = value.length > LONGEST_IN_STATE || this.#state.get(key, transaction) === IN_FILE;
    if (isLong) {
      fs.mkdirSync(this.#folder, { recursive: true });
      await transaction.files.write(this.#file(key), value);
    }
    await this.#state.set(key, isLong ? IN_FILE : value, transaction);
  }

  async delete(key: string, transaction: Transaction): Promise<void> {
    if (this.#state.get(key, transaction) === IN_FILE) await transaction.files.delete(this.#file(key));
    await this.#state.delete(key, transaction);
  }

  #file(key: string): string {
    return path.join(this.#folder, `${digest(key)}.json`);
  }

  async #read(file: string, transaction: Transaction | undefined): Promise<string> {
    const bytes = await (transaction ? transaction.files.read(file) : fs.promises.readFile(file));
    if (!bytes) throw new GuanacoError(`${file}, which holds part of an aggregation group, is missing`);
    return bytes.toString();
  }
}

export const localRepository = (engine: EngineContext): AggregationRepository => new LocalRepository(engine);

const kept = option.ignored('groups are kept in .guanaco/ and always recovered');

export const stockRepository = defineBean({
  name: 'MemoryAggregationRepository',
  aliases: ['LevelDBAggregationRepository', 'HawtDBAggregationRepository'],
  doc: 'Keeps groups in `.guanaco/`, as an aggregator does by default. They survive a restart, whatever the name says.',
  constructorArguments: ['repositoryName', 'persistentFileName'],
  options: {
    repositoryName: kept,
    persistentFileName: kept,
    optimisticLocking: kept,
    sync: kept,
    useRecovery: kept,
    recoveryInterval: kept,
    returnOldExchange: kept,
    allowSerializedHeaders: kept,
    maximumRedeliveries: option.ignored('a group whose steps fail becomes a failed message; see guanaco failed'),
    deadLetterUri: option.ignored('a group whose steps fail becomes a failed message; see guanaco failed'),
  },
  create: (_, context) => context.service(localRepository),
});
