import { ConfigError } from '../../base/errors';
import { findDataSource, masterDataSource, prepareAtStart, type DataSource } from '../../beans/data-source-access';
import type { EndpointContext } from '../../engine/plugin/context';
import { models } from '../dao/models';
import type { CommonOptions } from './options';
import { Query, type QueryOptions } from './query';
import { rowMaker, type RowsOf } from './results';

/** What both sides of `sql:` work with. */
export interface Endpoint {
  readonly source: DataSource;
  readonly syntax: QueryOptions;
  readonly rowsOf: RowsOf;
  readonly maxRows: number;
  compile(sql: string): Promise<Query>;
}

export async function openEndpoint(options: CommonOptions, context: EndpointContext): Promise<Endpoint> {
  const source = await sourceOf(options, context);
  const { separator, usePlaceholder, placeholder, allowNamedParameters: allowNamed } = options;
  if ([...separator].length !== 1) throw new ConfigError(`separator must be one character, not "${separator}"`);
  if (placeholder === '') throw new ConfigError('placeholder cannot be empty; set usePlaceholder=false');
  const syntax = { kind: source.database.kind, separator, allowNamed, placeholder: usePlaceholder ? placeholder : '?' };
  const { maxRows = '0', ...idle } = Object.fromEntries(options.template);
  if (!/^-?\d+$/.test(maxRows)) throw new ConfigError(`template.maxRows must be a whole number, not "${maxRows}"`);
  for (const name of Object.keys(idle)) context.notice(`template.${name} has no effect here`);
  prepareAtStart(context, () => source.ready());
  return {
    source,
    syntax,
    rowsOf: await rowMaker(options.outputClass, context),
    maxRows: Number(maxRows) > 0 ? Number(maxRows) : Infinity,
    compile: (sql) => Query.compile(sql, syntax, context, context.uri.literal),
  };
}

async function sourceOf(
  { dataSource, dataSourceRef, master, factory }: CommonOptions,
  context: EndpointContext,
): Promise<DataSource> {
  const bean = dataSource ?? dataSourceRef;
  if (master === undefined && factory === undefined) return findDataSource(bean, context);
  if (bean !== undefined) throw new ConfigError('name either a dataSource or a DAO master, not both');
  return masterDataSource(await (await context.service(models).ready()).getFactory(factory), master, context);
}
