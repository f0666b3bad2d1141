import { option, type Options } from '../../engine/plugin/options';

const noJava = (what: string): string => `${what} is a Java class; use a bean before or after the endpoint`;

const resultOptions = {
  outputType: option
    .choice(
      ['SelectList', 'SelectOne', 'StreamList'],
      'A list of rows; the one row, or its one value; or rows that are read one by one, in flat memory.',
    )
    .default('SelectList'),
  outputClass: option.text('A class whose instances the rows become.'),
};

export const commonOptions = {
  query: option
    .text('The SQL, or `classpath:` and a file. Parameters are `#`, `:#name`, `:#${expression}` and `:#in:name`.')
    .required(),
  dataSource: option.ref('A DataSource bean. Default: the only one, else the default DAO master.'),
  dataSourceRef: option.ref('The older name of `dataSource`.'),
  master: option.text('The DAO master whose database is meant.'),
  factory: option.text("That master's DAO factory."),
  ...resultOptions,
  outputHeader: option.text('The header that takes the result, in place of the body.'),
  separator: option.text('Cuts a body of text into positional values.').default(','),
  placeholder: option.text('What marks a parameter.').default('#'),
  usePlaceholder: option
    .boolean('With false, only `?` marks a parameter, and `#` is left to the database.')
    .default(true),
  allowNamedParameters: option.boolean('Whether `:#name` is a parameter.').default(true),
  alwaysPopulateStatement: option.ignored('every parameter is always bound'),
  parametersCount: option.ignored('the parameters are counted in the SQL'),
  prepareStatementStrategy: option.refused(noJava('a statement strategy')),
  rowMapperFactory: option.refused(noJava('a row mapper')),
  template: option.map('Of the JdbcTemplate settings, `template.maxRows` limits the rows; the others have no effect.'),
};

export const producerOptions = {
  batch: option.boolean('The body is a list or stream of parameter sets, which run in one transaction.').default(false),
  batchAutoCommitDisabled: option.ignored('a batch is always one transaction'),
  noop: option.boolean('Leaves the body as it is, whatever the query gives.').default(false),
  useMessageBodyForSql: option
    .boolean('The body is the SQL, and the header CamelSqlParameters holds its values.')
    .default(false),
  allowQueryFromHeader: option.boolean('Whether the header CamelSqlQuery replaces the query.').default(true),
};

const ownBackOff = option.ignored('after an outage the consumer backs off by itself');

export const consumerOptions = {
  onConsume: option.text("SQL that runs for each handled row, in the route's transaction if it has one."),
  onConsumeFailed: option.text('SQL that runs for each row whose message failed.'),
  onConsumeBatchComplete: option.text('SQL that runs when all the rows of a poll have ended.'),
  expectedUpdateCount: option
    .integer('How many rows `onConsume` must change; -1 for any number.', { min: -1 })
    .default(-1),
  useIterator: option.boolean('One message for each row. With false, one message holds the list.').default(true),
  routeEmptyResultSet: option.boolean('A poll that finds no row gives a message too.').default(false),
  sendEmptyMessageWhenIdle: option.boolean('The same as `routeEmptyResultSet`.').default(false),
  maxMessagesPerPoll: option.integer('The most rows to handle of one poll; 0 for all.').default(0),
  transacted: option.boolean('A failed message ends its poll.').default(false),
  breakBatchOnConsumeFail: option.boolean('A failure of `onConsume` ends its poll.').default(false),
  initialDelay: option.duration('The wait before the first poll.').default(1000),
  delay: option.duration('The wait between polls.').default(500),
  greedy: option.boolean('Polls again at once after a poll that found rows.').default(false),
  repeatCount: option.integer('The most polls; 0 for no limit.', { min: 0 }).default(0),
  useFixedDelay: option.ignored('the delay always counts from the end of a poll'),
  backoffMultiplier: ownBackOff,
  backoffErrorThreshold: ownBackOff,
  backoffIdleThreshold: ownBackOff,
  runLoggingLevel: option.ignored('polls are not logged'),
  timeUnit: option.refused('write the unit with the delay, as in 5s', 'MILLISECONDS'),
  startScheduler: option.refused('set autoStartup to false on the route', true),
  scheduler: option.refused('start the route from cron:, and send to sql:', 'none'),
  pollStrategy: option.refused(noJava('a poll strategy')),
  processingStrategy: option.refused(noJava('a processing strategy')),
};

export const jdbcOptions = {
  dataSourceName: option
    .text('A DataSource bean. `default` and `dataSource` also stand for the only one, else for the default DAO master.')
    .required(),
  ...resultOptions,
  readSize: option.integer('The most rows to give; 0 for all.', { min: 0 }).default(0),
  useHeadersAsParameters: option
    .boolean('Binds each `:?name` to the header of that name, or to its entry in the header CamelJdbcParameters.')
    .default(false),
  allowNamedParameters: option.boolean('Whether `:?name` is a parameter.').default(true),
  resetAutoCommit: option.ignored("a statement joins the route's transaction, or else commits by itself"),
  transacted: option.ignored("a statement joins the route's transaction, or else commits by itself"),
  useGetBytesForBlob: option.ignored('binary columns always give bytes'),
  useJDBC4ColumnNameAndLabelSemantics: option.refused('columns always go by their labels', true),
  beanRowMapper: option.refused(noJava('a row mapper')),
  prepareStatementStrategy: option.refused(noJava('a statement strategy')),
};

export type CommonOptions = Options<typeof commonOptions>;
export type ProducerOptions = CommonOptions & Options<typeof producerOptions>;
export type ConsumerOptions = CommonOptions & Options<typeof consumerOptions>;
export type JdbcOptions = Options<typeof jdbcOptions>;
