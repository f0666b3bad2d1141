import { findDataSource, prepareAtStart } from '../../beans/data-source-access';
import { TextCache } from '../../dao/stores/sql/sql-text';
import type { EndpointContext } from '../../engine/plugin/context';
import type { Processor } from '../../engine/plugin/contracts';
import { Executor, type HeaderNames } from './execute';
import type { JdbcOptions } from './options';
import { Query } from './query';
import { rowMaker } from './results';

const HEADERS: HeaderNames = {
  rowCount: 'CamelJdbcRowCount',
  updateCount: 'CamelJdbcUpdateCount',
  columnNames: 'CamelJdbcColumnNames',
  wantsKeys: 'CamelRetrieveGeneratedKeys',
  keyColumns: 'CamelGeneratedColumns',
  keyRows: 'CamelGeneratedKeysRows',
  keyCount: 'CamelGeneratedKeysRowCount',
};

export async function createJdbcProducer(options: JdbcOptions, context: EndpointContext): Promise<Processor> {
  const { dataSourceName: name, useHeadersAsParameters, allowNamedParameters } = options;
  const isDefault = (name === 'default' || name === 'dataSource') && !context.beanIds().includes(name);
  const source = await findDataSource(isDefault ? undefined : await context.bean(name), context);
  const { kind, id } = source.database;
  context.mark(`database:${id}`);
  prepareAtStart(context, () => source.ready());
  const executor = new Executor({
    source,
    headers: HEADERS,
    outputType: options.outputType,
    rowsOf: await rowMaker(options.outputClass, context),
    maxRows: options.readSize || Infinity,
    output: (exchange, value) => void (exchange.body = value),
  });
  const syntax = { kind, separator: ',', placeholder: '?', allowNamed: useHeadersAsParameters && allowNamedParameters };
  const queries = new TextCache((text) => Query.fromMessage(text, syntax), 50);
  return async (exchange) =>
    executor.execute(
      await queries.get(exchange.text()).bind(exchange, exchange.headers.get('CamelJdbcParameters') ?? []),
      exchange,
    );
}
