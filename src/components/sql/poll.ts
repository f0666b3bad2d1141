import { DataError, isOutage } from '../../base/errors';
import { NO_RESULT, type Result } from '../../dao/stores/sql/connection';
import type { Exchange } from '../../engine/message/exchange';
import type { EndpointContext } from '../../engine/plugin/context';
import type { Delivery, WaitingInput } from '../../engine/plugin/contracts';
import { StaleDeliveryError } from '../../tx/errors';
import type { Transaction } from '../../tx/transaction';
import { openEndpoint, type Endpoint } from './endpoint';
import type { ConsumerOptions } from './options';
import type { Query } from './query';
import { onlyRow } from './results';

/** What becomes one message: a row, or all the rows of a poll. */
export interface Item {
  readonly result: Result;
  /** Tells it from items with other values. */
  readonly key: string;
}

/** How a delivery ended. `consumeFailed` means that it was `onConsume` that failed. */
export type Ending = { readonly error?: Error; readonly consumeFailed?: boolean; readonly waits?: boolean };

type Queries = Record<'onConsume' | 'onConsumeFailed' | 'onConsumeBatchComplete', Query | undefined> & {
  readonly query: Query;
};

const keyOf = (rows: unknown): string =>
  JSON.stringify(rows, (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value));

/** Runs a consumer's statements, and makes deliveries of the rows. It does not decide when. */
export class Poll {
  readonly #underWay = new Set<Item>();
  /** Rows that failed with nothing to mark them. They would otherwise fail again at every poll. */
  readonly #passedOver = new Map<string, WaitingInput>();

  private constructor(
    private readonly endpoint: Endpoint,
    private readonly queries: Queries,
    private readonly options: ConsumerOptions,
    private readonly context: EndpointContext,
  ) {}

  static async of(options: ConsumerOptions, context: EndpointContext): Promise<Poll> {
    const endpoint = await openEndpoint(options, context);
    const optional = async (sql: string | undefined): Promise<Query | undefined> =>
      sql ? endpoint.compile(sql) : undefined;
    const queries = {
      query: await endpoint.compile(options.query),
      onConsume: await optional(options.onConsume),
      onConsumeFailed: await optional(options.onConsumeFailed),
      onConsumeBatchComplete: await optional(options.onConsumeBatchComplete),
    };
    if (queries.onConsume) context.mark(`database:${endpoint.source.database.id}`);
    return new Poll(endpoint, queries, options, context);
  }

  get isBusy(): boolean {
    return this.#underWay.size > 0;
  }

  waiting(): WaitingInput[] {
    return [...this.#passedOver.values()];
  }

  /** The items that are neither being handled nor passed over. */
  async fetch(): Promise<Item[]> {
    // Noted before the query: an item that ends while it runs may still be in its result.
    const busy = new Set([...this.#underWay].map(({ key }) => key));
    return (await this.#select()).filter(({ key }) => !busy.has(key) && !this.#passedOver.has(key));
  }

  async completeBatch(): Promise<void> {
    const { onConsumeBatchComplete } = this.queries;
    if (onConsumeBatchComplete) await this.#run(onConsumeBatchComplete, this.context.createExchange(), null, undefined);
  }

  deliver(item: Item, ended: (ending: Ending) => Promise<void> | void): Delivery {
    const exchange = this.#exchangeOf(item);
    const [row] = item.result.rows;
    const name =
      this.options.useIterator && row
        ? `the row with ${item.result.columns[0]} ${String(row[0])}`
        : `${item.result.rows.length} rows`;
    let consumedIn: Transaction | undefined;
    let consumeFailed = false;
    const consume = (transaction?: Transaction): Promise<void> =>
      this.#consume(item, exchange, transaction).catch((error: unknown) => {
        consumeFailed = true;
        throw error;
      });
    const end = (ending: Ending): Promise<void> | void => (this.#underWay.delete(item) ? ended(ending) : undefined);
    this.#underWay.add(item);
    return {
      exchange,
      name,
      commitWith: (transaction) => consume((consumedIn = transaction)),
      done: async () => {
        if (consumedIn?.status !== 'committed') await consume();
        await end({});
      },
      failed: async (error) => {
        let waits = true;
        try {
          if (!isOutage(error))
            await this.#setAside(item, exchange, {
              name,
              reason: `failed, and is passed over until it changes or the engine restarts: ${error.message}`,
            });
          waits = isOutage(error);
        } finally {
          await end({ error, consumeFailed, waits });
        }
        return waits ? 'waiting' : 'ended';
      },
    };
  }

  async #select(): Promise<Item[]> {
    const { useIterator, outputType, routeEmptyResultSet, sendEmptyMessageWhenIdle } = this.options;
    const found = await this.#run(this.queries.query, this.context.createExchange(), null, undefined);
    const rows = found.rows.slice(0, this.endpoint.maxRows);
    const item = (some: unknown[][]): Item => ({
      result: { ...NO_RESULT, columns: found.columns, rows: some },
      key: keyOf(some),
    });
    if (rows.length === 0) return routeEmptyResultSet || sendEmptyMessageWhenIdle ? [item(rows)] : [];
    if (outputType === 'SelectOne') onlyRow({ ...found, rows }, this.endpoint.rowsOf);
    return useIterator ? rows.map((row) => item([row])) : [item(rows)];
  }

  #valueOf({ result }: Item): unknown {
    const { useIterator, outputType } = this.options;
    const { rowsOf } = this.endpoint;
    if (outputType === 'SelectOne') return onlyRow(result, rowsOf);
    return useIterator ? (rowsOf(result)[0] ?? null) : rowsOf(result);
  }

  #exchangeOf(item: Item): Exchange {
    const { outputHeader } = this.options;
    const value = this.#valueOf(item);
    const exchange = this.context.createExchange(outputHeader === undefined ? value : null);
    if (outputHeader !== undefined) exchange.headers.set(outputHeader, value);
    return exchange;
  }

  async #consume(item: Item, exchange: Exchange, transaction: Transaction | undefined): Promise<void> {
    const { onConsume } = this.queries;
    const { expectedUpdateCount: expected } = this.options;
    if (!onConsume || item.result.rows.length === 0) return;
    const count = await this.#runForRows(onConsume, item, exchange, transaction);
    // With no row changed, either another node was first, or this transaction has dealt with the row itself.
    if (
      transaction &&
      count === 0 &&
      this.queries.query.reads &&
      !(await this.#select()).some(({ key }) => key === item.key)
    ) {
      throw new StaleDeliveryError('the row has been handled elsewhere');
    }
    if (expected >= 0 && count !== expected)
      throw new DataError(`onConsume changed ${count} rows, but expectedUpdateCount is ${expected}`);
  }

  async #setAside(item: Item, exchange: Exchange, waiting: WaitingInput): Promise<void> {
    const { onConsume, onConsumeFailed } = this.queries;
    if (onConsumeFailed) await this.#runForRows(onConsumeFailed, item, exchange, undefined);
    else if (onConsume) this.#passedOver.set(item.key, waiting);
  }

  /** The parameters come from the rows as they were read, whatever the route has made of the body. */
  async #runForRows(
    query: Query,
    { result }: Item,
    exchange: Exchange,
    transaction: Transaction | undefined,
  ): Promise<number> {
    const rows = query.parameters.some(({ kind }) => kind === 'name' || kind === 'position')
      ? result.rows
      : result.rows.slice(0, 1);
    let count = 0;
    for (const row of rows) {
      count += (
        await this.#run(
          query,
          exchange,
          new Map(result.columns.map((column, index) => [column, row[index]])),
          transaction,
        )
      ).count;
    }
    return count;
  }

  async #run(query: Query, exchange: Exchange, source: unknown, transaction: Transaction | undefined): Promise<Result> {
    return this.endpoint.source.run(await query.bind(exchange, source), transaction);
  }
}
