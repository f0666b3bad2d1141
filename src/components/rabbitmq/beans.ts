import { ConfigError } from '../../base/errors';
import type { Context } from '../../engine/plugin/context';
import { type BeanPlugin, ConfiguredComponent, defineBean } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { connectionOptions } from '.';
import { addressFrom } from './address';
import { ForeignFactory } from './destination';
import { jmsOptions } from './jms';
import { alike, commonOptions } from './options';

const OTHER_PROTOCOL = 'this broker is not connected to; its queues and topics are served by RabbitMQ';
const NO_POOL = 'all endpoints of a broker share two connections';

const foreignOptions = {
  brokerURL: option.text('Not connected to, and reported with a warning.'),
  ...alike('user userName username password clientID clientId', option.ignored(OTHER_PROTOCOL)),
  ...alike(
    `trustAllPackages trustedPackages useAsyncSend alwaysSessionAsync alwaysSyncSend dispatchAsync optimizeAcknowledge
     copyMessageOnSend useCompression watchTopicAdvisories closeTimeout sendTimeout prefetchPolicy nonBlockingRedelivery
     objectMessageSerializationDefered usePooledConnection useSingleConnection`,
    option.ignored(OTHER_PROTOCOL),
  ),
  redeliveryPolicy: option.ignored(
    'an outage keeps the message, bad data is set aside, and the error handler can retry',
  ),
};

const poolOptions = alike(
  `maxConnections maximumActive maximumActiveSessionPerConnection maxSessionsPerConnection idleTimeout expiryTimeout
   connectionIdleTimeout blockIfSessionPoolIsFull createConnectionOnStartup reconnectOnException useAnonymousProducers
   sessionCacheSize cacheConsumers cacheProducers channelCacheSize connectionCacheSize cacheMode name transactionManager`,
  option.ignored(NO_POOL),
);

function warnOfProtocol(url: string | undefined, context: Context): void {
  if (url === undefined) return;
  context.warn(
    `${url} is not connected to, because Guanaco speaks only RabbitMQ's protocol; ` +
      'its queues and topics are served by the broker of guanaco.rabbitmq.url',
  );
}

const foreignFactory = defineBean({
  name: 'ActiveMQConnectionFactory',
  aliases: [
    'ActiveMQXAConnectionFactory',
    'ActiveMQJMSConnectionFactory',
    'ActiveMQSslConnectionFactory',
    'JmsConnectionFactory',
  ],
  doc: 'Stands for the configured RabbitMQ broker. The URL and credentials that it holds are not used.',
  constructorArguments: ['brokerURL', 'userName', 'password'],
  options: { ...foreignOptions, remoteURI: option.text('The same as `brokerURL`.') },
  create({ brokerURL, remoteURI }, context) {
    // With three arguments the order differs between classes, so only what looks like a URL is shown.
    warnOfProtocol([brokerURL, remoteURI].find((text) => text?.includes(':')) ?? "this factory's broker", context);
    return new ForeignFactory();
  },
});

const pooledFactory = defineBean({
  name: 'PooledConnectionFactory',
  aliases: ['JmsPoolConnectionFactory', 'JcaPooledConnectionFactory', 'XaPooledConnectionFactory'],
  doc: 'Stands for the connection factory that it wraps.',
  constructorArguments: ['brokerURL'],
  options: {
    connectionFactory: option.ref('The wrapped factory.'),
    brokerURL: option.ignored(OTHER_PROTOCOL),
    ...poolOptions,
  },
  create: ({ connectionFactory }) => connectionFactory ?? new ForeignFactory(),
});

const rabbitFactory = defineBean({
  name: 'CachingConnectionFactory',
  aliases: ['ConnectionFactory', 'RMQConnectionFactory', 'SingleConnectionFactory'],
  doc: 'A connection to RabbitMQ, or the JMS connection factory that it wraps.',
  constructorArguments: ['host', 'port'],
  options: {
    uri: option.text('Such as `amqp://user:password@host:5672/vhost`.'),
    addresses: connectionOptions.addresses,
    host: option.text("The broker's host.").default('localhost'),
    port: connectionOptions.portNumber,
    virtualHost: connectionOptions.vhost,
    username: connectionOptions.username,
    password: connectionOptions.password,
    targetConnectionFactory: option.ref('The wrapped factory.'),
    ...poolOptions,
    ...alike('publisherConfirms publisherConfirmType publisherReturns', option.ignored('every message is confirmed')),
    ...alike(
      'requestedHeartbeat requestedHeartBeat connectionTimeout automaticRecoveryEnabled',
      option.ignored('see the settings guanaco.rabbitmq.*'),
    ),
  },
  create({ uri, addresses, virtualHost: vhost, targetConnectionFactory, ...parts }) {
    return targetConnectionFactory ?? addressFrom({ ...parts, vhost, urls: uri === undefined ? addresses : [uri] });
  },
});

/** A component's properties are the defaults of its endpoints. */
function jmsDefaults(options: object): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(options).filter(([name, value]) => name in jmsOptions && value !== undefined),
  );
}

const jmsComponentOptions = { ...foreignOptions, ...jmsOptions };

const jmsConfiguration = defineBean({
  name: 'JmsConfiguration',
  aliases: ['ActiveMQConfiguration'],
  doc: 'Defaults for the endpoints of a `JmsComponent`.',
  options: jmsComponentOptions,
  create(options, context) {
    warnOfProtocol(options.brokerURL, context);
    return new ConfiguredComponent('jms', jmsDefaults(options));
  },
});

const jmsComponentBean = defineBean({
  name: 'JmsComponent',
  aliases: ['ActiveMQComponent', 'AMQPComponent', 'SjmsComponent', 'Sjms2Component'],
  doc: 'Makes its id a scheme like `jms:`, whose options have these defaults.',
  options: { ...jmsComponentOptions, configuration: option.ref('A `JmsConfiguration`.') },
  create({ configuration = new ConfiguredComponent('jms', {}), ...options }, context) {
    if (!(configuration instanceof ConfiguredComponent))
      throw new ConfigError('configuration must be a JmsConfiguration');
    warnOfProtocol(options.brokerURL, context);
    return new ConfiguredComponent('jms', { ...configuration.defaults, ...jmsDefaults(options) });
  },
});

function exchangeComponentBean(name: string, scheme: string): BeanPlugin {
  return defineBean({
    name,
    doc: `Makes its id a scheme like \`${scheme}:\`, whose options have these defaults.`,
    options: { ...commonOptions, ...connectionOptions },
    create: (options) => new ConfiguredComponent(scheme, options),
  });
}

export const brokerBeans = [
  foreignFactory,
  pooledFactory,
  rabbitFactory,
  jmsConfiguration,
  jmsComponentBean,
  exchangeComponentBean('RabbitMQComponent', 'rabbitmq'),
  exchangeComponentBean('SpringRabbitMQComponent', 'spring-rabbitmq'),
];
