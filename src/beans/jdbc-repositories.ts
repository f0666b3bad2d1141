import { ConfigError } from '../base/errors';
import { defineBean } from '../engine/plugin/definitions';
import { option } from '../engine/plugin/options';

const dataSource = option.ref('A DataSource bean. Default: the only one, else the default DAO master.');
const joinsByItself = option.ignored("the repository joins the message's transaction by itself");
const fixedSql = option.refused('the statements are fixed; only the name of the table can be set');

export const jdbcMessageIdRepository = defineBean({
  name: 'JdbcMessageIdRepository',
  doc: "Idempotent keys in a database table, shared by all nodes. It goes on with the keys in Camel's table.",
  options: {
    dataSource,
    processorName: option.text('Keeps these keys apart from those of other repositories in the table.').required(),
    tableName: option.text('The table.').default('CAMEL_MESSAGEPROCESSED'),
    createTableIfNotExists: option
      .boolean('With false, the table must be there, with a unique key over processorName and messageId.')
      .default(true),
    transactionTemplate: joinsByItself,
    tableExistsString: option.ignored('the table is looked up in the catalog'),
    createString: option.ignored("the table is created in each database's own types"),
    queryString: fixedSql,
    insertString: fixedSql,
    deleteString: fixedSql,
    clearString: fixedSql,
  },
  constructorArguments: ['dataSource', 'processorName'],
  async create(options, context) {
    if (!/^[A-Za-z_]\w*$/.test(options.tableName))
      throw new ConfigError(`tableName must be a plain name, not "${options.tableName}"`);
    return (await import('./jdbc-message-ids')).messageIds(options, context);
  },
});

const ownFormat = option.ignored('groups are stored as JSON, in the table guanaco_aggregation');
const ownRecovery = option.ignored('a completed group stays stored until it has been handled');

export const jdbcAggregationRepository = defineBean({
  name: 'JdbcAggregationRepository',
  aliases: [
    'PostgresAggregationRepository',
    'ClusteredJdbcAggregationRepository',
    'ClusteredPostgresAggregationRepository',
  ],
  doc: 'Open aggregation groups in a database table, shared by all nodes. Groups that Camel stored are Java objects, and are not read.',
  options: {
    repositoryName: option.text('Keeps these groups apart from those of other repositories.').default('aggregation'),
    dataSource,
    transactionManager: joinsByItself,
    propagationBehavior: joinsByItself,
    propagationBehaviorName: joinsByItself,
    storeBodyAsText: ownFormat,
    headersToStoreAsText: ownFormat,
    allowSerializedHeaders: ownFormat,
    deserializationFilter: ownFormat,
    lobHandler: ownFormat,
    returnOldExchange: ownFormat,
    jdbcOptimisticLockingExceptionMapper: option.ignored('a group is locked while it changes'),
    useRecovery: ownRecovery,
    recoveryInterval: ownRecovery,
    recoveryByInstance: ownRecovery,
    instanceId: ownRecovery,
    maximumRedeliveries: option.refused("set it on the route's error handler", '0'),
    deadLetterUri: option.refused('give the route a deadLetterChannel'),
  },
  constructorArguments: ['transactionManager', 'repositoryName', 'dataSource'],
  create: async (options, context) => (await import('./jdbc-aggregation')).aggregationGroups(options, context),
});
