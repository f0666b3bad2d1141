import { option, type Options, type Schema } from '../../engine/plugin/options';

const CONTAINER = "there is no Spring listener container; the route's own error handler and log apply";
const ACKNOWLEDGED = 'a message is always acknowledged when its work is done';
const RECONNECTS = 'a lost connection is always made again';

/** Options that all get the same answer, and that `create` therefore never reads. */
export function alike(names: string, declared: Schema[string]): Record<never, never> {
  return Object.fromEntries(names.split(/\s+/).map((name) => [name, declared]));
}

/** What `rabbitmq:`, `spring-rabbitmq:` and `jms:` all take. */
export const commonOptions = {
  connectionFactory: option.ref('A connection factory bean; by default the setting `guanaco.rabbitmq.url` is used.'),
  transacted: option.boolean('Makes each received message one transaction, as the step `transacted` does.'),
  concurrentConsumers: option.integer('How many messages are handled at once; 1, in order, by default.', { min: 1 }),
  maxConcurrentConsumers: option.integer('The same; the larger of the two counts.', { min: 1 }),
  prefetchCount: option.integer(
    'How many unacknowledged messages it may hold; by default 32, or two for each consumer.',
    { min: 1, max: 65535 },
  ),
  exchangePattern: option.choice(
    ['InOnly', 'InOut'],
    "Whether a reply is waited for, or given; by default the message's pattern.",
  ),
  disableReplyTo: option.boolean('Neither waits for a reply nor gives one.'),
  replyTo: option.text('The queue that gets the results of a consumer, or the replies to a send that does not wait.'),
  requestTimeout: option.duration('How long a request waits for its reply; 20 s by default.'),
  replyTimeout: option.duration('The same as `requestTimeout`.'),
  timeToLive: option.duration('How long a sent message may wait in its queue.'),
  priority: option.integer('The priority of sent messages, which only priority queues heed.', { min: 0, max: 255 }),
  deliveryPersistent: option.boolean('With false, sent messages do not survive a restart of the broker.'),
  deadLetterExchange: option.text('Failed messages go here, in place of `guanaco failed`.'),
  deadLetterExchangeType: option.choice(['direct', 'fanout', 'topic', 'headers'], 'Its type; `direct` by default.'),
  deadLetterQueue: option.text('A queue for failed messages, bound to that exchange if there is one.'),
  deadLetterRoutingKey: option.text("Their routing key; by default that queue's name, or else their own key."),
  ...alike('acknowledgementModeName acknowledgeMode', option.ignored(ACKNOWLEDGED)),
  ...alike(
    'transactionManager lazyCreateTransactionManager',
    option.ignored("Guanaco's own transaction manager is used"),
  ),
  ...alike(
    'recoveryInterval automaticRecoveryEnabled topologyRecoveryEnabled networkRecoveryInterval',
    option.ignored(RECONNECTS),
  ),
  ...alike(
    'testConnectionOnStartup asyncStartListener asyncStopListener',
    option.ignored('a broker that is down is waited for'),
  ),
  ...alike(
    `cacheLevel cacheLevelName asyncConsumer receiveTimeout taskExecutor idleConsumerLimit idleTaskExecutionLimit
     maxMessagesPerTask errorHandlerLoggingLevel errorHandlerLogStackTrace consumerType messageListenerContainerType
     acceptMessagesWhileStopping threadPoolSize`,
    option.ignored(CONTAINER),
  ),
  allowNullBody: option.ignored('a message without a body is always sent'),
  ...alike('messageConverter messagePropertiesConverter', option.refused('use marshal and unmarshal')),
  headerFilterStrategy: option.refused('use removeHeaders'),
  ...alike('transferException transferExchange', option.refused('Java objects cannot be serialised', false)),
};

export type CommonOptions = Options<typeof commonOptions>;
