import { ConfigError } from '../base/errors';
import type { Context } from '../engine/plugin/context';
import { defineBean } from '../engine/plugin/definitions';
import { option, type Option, type Options } from '../engine/plugin/options';
import type { DataSource } from './data-source-access';

const each = <T>(names: string, declared: Option<T>): Record<string, Option<T>> =>
  Object.fromEntries(names.split(/\s+/).map((name) => [name, declared]));

/** Each is handed to the reader of database settings, which knows the names of all these pools. */
const settings = {
  ...each(
    'url URL jdbcUrl',
    option.text('A JDBC URL or a plain one, such as `postgres://host/shop` or `sqlite:data/shop.db`.'),
  ),
  ...each('username user', option.text('The database user.')),
  password: option.text('The password.'),
  ...each('driverClassName driverClass dataSourceClassName', option.text('Not needed: the URL tells the driver.')),
  serverName: option.text('The host, where there is no URL.'),
  ...each('portNumber port', option.text('The port, where there is no URL.')),
  databaseName: option.text('The database, where there is no URL.'),
  currentSchema: option.text("PostgreSQL's search path."),
  applicationName: option.text('The name under which the server lists the connections.'),
  ...each('ssl useSSL sslMode', option.text('TLS, as in the URL.')),
  ...each('loginTimeout connectTimeout', option.text('How long connecting may take, as in the URL.')),
  ...each('maximumPoolSize maxPoolSize maxTotal maxActive', option.text('The most connections. Default: 10.')),
  ...each('minimumIdle minIdle minPoolSize', option.text('The connections that stay open while idle. Default: 0.')),
  ...each(
    'connectionTimeout maxWait maxWaitMillis checkoutTimeout',
    option.text('Milliseconds to wait for a free connection. Default: 60000.'),
  ),
  ...each(
    'idleTimeout minEvictableIdleTimeMillis',
    option.text('Milliseconds after which an idle connection closes. Default: 10000.'),
  ),
  ...each(
    'transactionIsolation defaultTransactionIsolation',
    option.text('The isolation level. Default: READ_COMMITTED.'),
  ),
};

const options = {
  ...settings,
  ...each('dataSourceProperties xaProperties', option.map('More options for the driver, as in the URL.')),
  ...each('targetDataSource xaDataSource', option.ref('Another data source, for which this one stands.')),
  ...each('driver', option.ignored('the URL tells the driver')),
  ...each(
    'autoCommit defaultAutoCommit',
    option.ignored('a statement commits by itself unless it is in a transaction'),
  ),
  ...each(
    'validationQuery connectionTestQuery validationTimeout testOnBorrow testOnReturn testWhileIdle keepaliveTime',
    option.ignored('a broken connection is noticed and replaced without a test'),
  ),
  ...each(
    `initialSize maxIdle maxLifetime poolName uniqueResourceName timeBetweenEvictionRunsMillis numTestsPerEvictionRun
     poolPreparedStatements maxOpenPreparedStatements leakDetectionThreshold removeAbandoned removeAbandonedTimeout
     logAbandoned registerMbeans suppressClose acquireIncrement transactionManager`,
    option.ignored('it tunes a Java pool'),
  ),
};

const creator =
  (className: string) =>
  async (given: Options<typeof options>, context: Context): Promise<DataSource> => {
    const { asDataSource, openDataSource } = await import('./data-source-access');
    const values: Record<string, unknown> = given;
    const target = values.targetDataSource ?? values.xaDataSource;
    const own = Object.keys(settings).flatMap((name) =>
      values[name] === undefined ? [] : [[name, values[name] as string] as const],
    );
    if (target !== undefined) {
      if (own.length > 0)
        context.notice(
          `${own.map(([name]) => name).join(', ')}: the data source that this one stands for has its own settings`,
        );
      return asDataSource(target, context);
    }
    if (own.length === 0) throw new ConfigError('the data source needs a url');
    const more = [values.dataSourceProperties, values.xaProperties] as ReadonlyMap<string, string>[];
    return openDataSource(
      [...own, ...more.flatMap((map) => [...map])],
      `${className} ${(values.dataSourceClassName as string | undefined) ?? ''}`,
      context,
    );
  };

const doc =
  'A database for `sql:`, `jdbc:` and the JDBC repositories. In a bean, `query(sql, values)` runs SQL with a `?` for each value, in the transaction of the message.';

export const dataSourceBeans = [
  defineBean({
    name: 'DataSource',
    aliases:
      `DriverManagerDataSource SimpleDriverDataSource SingleConnectionDataSource BasicDataSource BasicManagedDataSource
      HikariConfig ComboPooledDataSource SQLiteDataSource SQLServerDataSource SQLServerXADataSource JdbcDataSource`.split(
        /\s+/,
      ),
    doc,
    options,
    constructorArguments: ['url', 'username', 'password'],
    create: creator(''),
  }),
  defineBean({
    name: 'HikariDataSource',
    aliases: ['TransactionAwareDataSourceProxy', 'LazyConnectionDataSourceProxy', 'AtomikosDataSourceBean'],
    doc: 'A `DataSource` that may also be given another one, such as a `HikariConfig`, as its constructor argument.',
    options,
    constructorArguments: ['targetDataSource'],
    create: creator(''),
  }),
  defineBean({
    name: 'PGSimpleDataSource',
    aliases: ['PGXADataSource', 'PGPoolingDataSource', 'PGConnectionPoolDataSource'],
    doc: 'A `DataSource` for PostgreSQL, which may name its server and database in place of a URL.',
    options,
    create: creator('postgres'),
  }),
  defineBean({
    name: 'MysqlDataSource',
    aliases: ['MysqlXADataSource', 'MysqlConnectionPoolDataSource', 'MariaDbDataSource', 'MariaDbPoolDataSource'],
    doc: 'A `DataSource` for MySQL or MariaDB, which may name its server and database in place of a URL.',
    options,
    create: creator('mysql'),
  }),
] as const;
