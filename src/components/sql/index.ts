import { ConfigError } from '../../base/errors';
import { ConfiguredComponent, defineBean, defineComponent } from '../../engine/plugin/definitions';
import { hasExpression } from '../../model/simple-text';
import type { EndpointUri } from '../../model/uri';
import { commonOptions, consumerOptions, jdbcOptions, producerOptions } from './options';

/** The producer binds each `${...}` of its query, so under `toD` the URI is used as it stands. */
function toStatic(uri: EndpointUri): EndpointUri | undefined {
  const dynamic = uri.options.find(([name, value]) => name !== 'query' && hasExpression(name + value));
  if (!dynamic) return uri;
  if (!hasExpression(uri.path) && !uri.options.some(([name, value]) => name === 'query' && hasExpression(value)))
    return undefined;
  throw new ConfigError(
    `the query has \${...}, so the option ${dynamic[0]} must be fixed; choose among fixed endpoints with choice`,
  );
}

export const sql = defineComponent({
  name: 'sql',
  doc: "Runs SQL with bound values, in the transaction of its message, or polls a query's rows.",
  path: 'query',
  options: commonOptions,
  producer: {
    options: producerOptions,
    create: async (options, context) => (await import('./producer')).createProducer(options, context),
    toStatic,
  },
  consumer: {
    options: consumerOptions,
    create: async (options, context) => (await import('./consumer')).createConsumer(options, context),
    poller: async (options, context) => (await import('./consumer')).createPoller(options, context),
  },
});

export const jdbc = defineComponent({
  name: 'jdbc',
  aliases: ['spring-jdbc'],
  doc: 'Runs the SQL that the body holds, in the transaction of its message.',
  path: 'dataSourceName',
  options: jdbcOptions,
  producer: { create: async (options, context) => (await import('./jdbc')).createJdbcProducer(options, context) },
});

export const sqlComponentBean = defineBean({
  name: 'SqlComponent',
  doc: "Makes the bean's id a scheme like `sql:`, with a data source of its own.",
  options: { dataSource: commonOptions.dataSource, usePlaceholder: commonOptions.usePlaceholder },
  create: (options) => new ConfiguredComponent('sql', options),
});
