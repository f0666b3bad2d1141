import { ConfigError, DataError } from '../../base/errors';
import { isAsyncIterable } from '../../base/values';
import type { Result } from '../../dao/stores/sql/connection';
import { TextCache } from '../../dao/stores/sql/sql-text';
import type { Exchange } from '../../engine/message/exchange';
import type { EndpointContext } from '../../engine/plugin/context';
import type { Processor } from '../../engine/plugin/contracts';
import { transactions } from '../../engine/transactions/service';
import type { Transaction } from '../../tx/transaction';
import { openEndpoint, type Endpoint } from './endpoint';
import { Executor, type HeaderNames } from './execute';
import type { ProducerOptions } from './options';
import { Query } from './query';

const HEADERS: HeaderNames = {
  rowCount: 'CamelSqlRowCount',
  updateCount: 'CamelSqlUpdateCount',
  wantsKeys: 'CamelSqlRetrieveGeneratedKeys',
  keyColumns: 'CamelSqlGeneratedColumns',
  keyRows: 'CamelSqlGeneratedKeyRows',
  keyCount: 'CamelSqlGeneratedKeysRowCount',
};
const SETS_AT_A_TIME = 1000;

export async function createProducer(options: ProducerOptions, context: EndpointContext): Promise<Processor> {
  const { useMessageBodyForSql, allowQueryFromHeader, outputHeader, noop } = options;
  const endpoint = await openEndpoint(options, context);
  const fixed = useMessageBodyForSql ? undefined : await endpoint.compile(options.query);
  if (!fixed?.reads) context.mark(`database:${endpoint.source.database.id}`);
  const executor = new Executor({
    ...endpoint,
    headers: HEADERS,
    outputType: options.outputType,
    output(exchange, value) {
      if (outputHeader !== undefined) exchange.headers.set(outputHeader, value);
      else if (!noop) exchange.body = value;
    },
  });
  const brought = new TextCache((text) => Query.fromMessage(text, endpoint.syntax), 50);
  const manager = context.service(transactions);
  if (options.batch && fixed?.parameters.some(({ isList }) => isList))
    throw new ConfigError('a batch cannot have :#in: parameters; split the body instead');

  function queryFor(exchange: Exchange): Query {
    if (!fixed) return brought.get(exchange.text());
    const header = allowQueryFromHeader ? exchange.headers.get('CamelSqlQuery') : undefined;
    return header ? brought.get(exchange.reader.text(header)) : fixed;
  }

  return async (exchange) => {
    const query = queryFor(exchange);
    const source = fixed ? exchange.body : exchange.headers.get('CamelSqlParameters');
    if (!options.batch) return executor.execute(await query.bind(exchange, source), exchange);
    const run = (transaction: Transaction | undefined): Promise<Result[]> =>
      runBatch({ endpoint, executor, query, exchange, transaction }, source);
    executor.reportUpdate(
      await (exchange.transaction ? run(exchange.transaction) : manager.transaction('REQUIRED', run)),
      exchange,
    );
  };
}

interface Batch {
  readonly endpoint: Endpoint;
  readonly executor: Executor;
  readonly query: Query;
  readonly exchange: Exchange;
  readonly transaction: Transaction | undefined;
}

async function runBatch({ endpoint, executor, query, exchange, transaction }: Batch, sets: unknown): Promise<Result[]> {
  const results: Result[] = [];
  const item = exchange.copy();
  let each: unknown[][] = [];
  let text = '';
  let sent = 0;
  const send = async (): Promise<void> => {
    if (each.length === 0) return;
    const statement = executor.withKeys(
      { text, each, blame: (_, set) => ({ subject: `record ${sent + set + 1}`, rowIndex: sent + set }) },
      exchange,
    );
    results.push(await endpoint.source.run(statement, transaction));
    sent += each.length;
    each = [];
  };
  try {
    for await (const set of setsOf(sets)) {
      item.body = set;
      const bound = await query.bind(item, set).catch((cause: unknown) => {
        throw cause instanceof DataError
          ? new DataError(`record ${sent + each.length + 1}: ${cause.message}`, { cause })
          : cause;
      });
      if (bound.text !== text || each.length === SETS_AT_A_TIME) await send();
      text = bound.text;
      each.push(bound.values);
    }
    await send();
  } catch (error) {
    // Whoever catches this must not commit the part that was sent.
    if (sent > 0 && transaction?.status === 'active') transaction.setRollbackOnly(error);
    throw error;
  }
  return results;
}

function setsOf(body: unknown): Iterable<unknown> | AsyncIterable<unknown> {
  if (body === null || body === undefined) return [];
  if (Array.isArray(body) || body instanceof Set || isAsyncIterable(body)) return body as Iterable<unknown>;
  return [body];
}
