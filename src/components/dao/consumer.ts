import { ConfigError, isOutage } from '../../base/errors';
import type { Key, Row } from '../../dao/entity/definition';
import { allOf } from '../../dao/query/criteria';
import type { Condition, SortKey } from '../../dao/query/query';
import type { Exchange } from '../../engine/message/exchange';
import type { EndpointContext } from '../../engine/plugin/context';
import type { Consumer, Delivery, WaitingInput } from '../../engine/plugin/contracts';
import { sleepUnlessAborted } from '../../engine/run/sleep';
import { StaleDeliveryError } from '../../tx/errors';
import { Endpoint } from './endpoint';
import { checked, type ConsumerOptions } from './options';
import { compileValues, compileWhere } from './selection';

type Values = (exchange: Exchange) => Promise<Row>;

interface Compiled {
  readonly where: (exchange: Exchange) => Promise<Condition>;
  readonly sort: readonly SortKey[];
  readonly onSuccess: Values;
  readonly onFailure: Values;
}

const LONGEST_BACK_OFF = 30_000;

export async function createConsumer(options: ConsumerOptions, context: EndpointContext): Promise<Consumer> {
  const { consumeDelete, set, setOnFailure } = options;
  if (consumeDelete === undefined ? set.size === 0 : consumeDelete && set.size > 0) {
    throw new ConfigError(
      'say in one way what becomes of a handled object: consumeDelete=true, values such as set.status=done, or consumeDelete=false to read it again at every poll',
    );
  }
  const endpoint = await Endpoint.of(options, context, true);
  return new DaoConsumer(endpoint, options, {
    where: await compileWhere(options, endpoint),
    sort: checked('sort', () => endpoint.binding.criteria().sort(options.sort)),
    onSuccess: await compileValues('set', set, endpoint),
    onFailure: await compileValues('setOnFailure', setOnFailure, endpoint),
  });
}

/**
 * Gives one message for each matching object. The object is locked for its message's transaction and deleted or marked
 * in it, so several nodes may poll one table and each object is still handled once.
 */
class DaoConsumer implements Consumer {
  #queue: Row[] = [];
  /** Handed out since the last pause. Without this, an object that still matches afterwards would come again at once. */
  readonly #handed = new Set<Key>();
  readonly #underWay = new Set<Key>();
  readonly #failed = new Map<Key, string>();
  #pause: number;
  #outages = 0;

  constructor(
    private readonly endpoint: Endpoint,
    private readonly options: ConsumerOptions,
    private readonly compiled: Compiled,
  ) {
    this.#pause = options.initialDelay;
  }

  async take(signal: AbortSignal): Promise<Delivery | undefined> {
    const { context } = this.endpoint;
    while (!signal.aborted) {
      const row = this.#queue.shift();
      if (row) return this.#deliveryOf(row);
      if (this.#pause > 0) {
        await sleepUnlessAborted(context.scheduler, this.#pause, signal);
        if (signal.aborted) break;
        if (!context.once) this.#handed.clear();
      }
      this.#queue = await this.#poll();
      this.#pause = this.#queue.length > 0 ? 0 : Math.max(1, this.options.delay);
    }
    return undefined;
  }

  async drained(): Promise<boolean> {
    return this.#queue.length === 0 && (await this.#poll()).length === 0;
  }

  backlog(): number {
    return this.#queue.length;
  }

  waiting(): WaitingInput[] {
    return [...this.#failed].map(([key, reason]) => ({
      name: this.#nameOf(key),
      reason: `failed, and is passed over until the next start: ${reason}`,
    }));
  }

  async #poll(): Promise<Row[]> {
    const { binding, context } = this.endpoint;
    const where = await this.compiled.where(context.createExchange());
    const wanted = this.options.maxMessagesPerPoll;
    const isNew = (key: Key): boolean => !this.#handed.has(key) && !this.#underWay.has(key) && !this.#failed.has(key);
    const limit = wanted + this.#handed.size + this.#underWay.size + this.#failed.size;
    const rows = await binding.rows({ where, sort: this.compiled.sort, limit }, undefined);
    return rows.filter((row) => isNew(this.#keyOf(row))).slice(0, wanted);
  }

  #deliveryOf(row: Row): Delivery {
    const { binding, context, dao } = this.endpoint;
    const key = this.#keyOf(row);
    const exchange = context.createExchange(binding.makeObject(row));
    const thisOne = binding.withKeys([key]);
    const stillWaiting = async (): Promise<Condition> =>
      allOf([thisOne, await this.compiled.where(context.createExchange())]);
    let gone = false;
    this.#handed.add(key);
    this.#underWay.add(key);
    return {
      exchange,
      name: this.#nameOf(key),
      beginWith: async () => {
        const [object] = await binding.find({ where: await stillWaiting(), sort: this.compiled.sort, lock: 'wait' });
        if (!object) throw new StaleDeliveryError(`${this.#nameOf(key)} has been handled elsewhere, or has changed`);
        exchange.body = object;
      },
      commitWith: async () => {
        if (this.options.consumeDelete) await dao.deleteById(key);
        else if (this.options.set.size > 0) await dao.updateMatching(thisOne, await this.compiled.onSuccess(exchange));
        gone = (await binding.count(await stillWaiting())) === 0;
      },
      done: () => {
        this.#outages = 0;
        this.#underWay.delete(key);
        if (gone) this.#handed.delete(key);
      },
      failed: async (error) => {
        try {
          return await this.#fail(key, error, async () =>
            dao.updateMatching(await stillWaiting(), await this.compiled.onFailure(exchange)),
          );
        } finally {
          this.#underWay.delete(key);
        }
      },
    };
  }

  async #fail(key: Key, error: Error, mark: () => Promise<unknown>): Promise<'waiting' | 'ended'> {
    const { context } = this.endpoint;
    if (error instanceof StaleDeliveryError) return 'waiting';
    if (isOutage(error)) {
      if (this.#outages === 0) context.logger.warn({ err: error }, `${context.label} backs off: ${error.message}`);
      this.#queue = [];
      this.#pause = Math.min(LONGEST_BACK_OFF, Math.max(100, this.options.delay) * 2 ** this.#outages++);
      return 'waiting';
    }
    if (this.options.setOnFailure.size === 0) this.#failed.set(key, error.message);
    else await mark();
    return 'ended';
  }

  #keyOf(row: Row): Key {
    return row[this.endpoint.binding.definition.id.name] as Key;
  }

  #nameOf(key: Key): string {
    return `${this.endpoint.binding.name} ${key}`;
  }
}
