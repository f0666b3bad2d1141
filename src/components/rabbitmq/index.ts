import { ConfigError } from '../../base/errors';
import type { EndpointContext } from '../../engine/plugin/context';
import { type ComponentPlugin, defineComponent } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';
import { addressFrom, type BrokerAddress } from './address';
import { type Arguments, lasting, type Topology } from './broker/topology';
import { addressOf, deadLetterArguments, type Source, type Target, temporaryQueue } from './destination';
import { type Naming, RABBITMQ, SPRING } from './naming';
import { alike, commonOptions } from './options';
import { sides } from './sides';

const CONFIRMED = 'every message is confirmed';

export const connectionOptions = {
  hostname: option.text("The broker's host, for an endpoint with a connection of its own."),
  portNumber: option.integer('Its port.', { min: 1, max: 65535 }),
  addresses: option.list('Several `host:port`, which are tried in turn.'),
  vhost: option.text('Its virtual host.'),
  username: option.text('Its user.'),
  password: option.text('Its password.'),
  sslProtocol: option.text('Any value makes the connection use TLS.'),
};

const exchangeOptions = {
  ...commonOptions,
  ...connectionOptions,
  exchangeName: option.text('The exchange; `default` is the nameless one, which routes by queue name.').default(''),
  exchangeType: option
    .choice(['direct', 'fanout', 'topic', 'headers'], 'Its type, if it has to be made.')
    .default('direct'),
  routingKey: option.text('The key to send with, or the keys to bind with, separated by commas.'),
  queue: option.list('The queues to read, or to make and bind before sending.'),
  queues: option.list('The same as `queue`.'),
  declare: option.boolean('Makes the exchange, queues and bindings that are missing.').default(true),
  autoDeclare: option.boolean('The same as `declare`.').default(true),
  autoDeclareProducer: option.boolean('Whether a producer does so too; by default only that of `rabbitmq:`.'),
  skipExchangeDeclare: option.boolean('Leaves the exchange out of that.').default(false),
  skipQueueDeclare: option.boolean('Leaves the queues out of that.').default(false),
  skipQueueBind: option.boolean('Leaves the bindings out of that.').default(false),
  durable: option.boolean('Whether what is made survives a restart of the broker.').default(true),
  autoDelete: option.boolean('Whether what is made is deleted when its last user has gone.').default(false),
  arg: option.map('Arguments for what is made: `arg.queue.x-queue-type=quorum`, `arg.exchange.…`, `arg.binding.…`.'),
  exclusiveConsumer: option.boolean('Keeps other consumers from the queue.').default(false),
  exclusive: option.boolean('The same as `exclusiveConsumer`.').default(false),
  mandatory: option.boolean('Whether a message that no queue takes is an error.').default(true),
  bridgeEndpoint: option.boolean('Ignores the headers that name another exchange or key.').default(false),
  messageDeliveryMode: option.choice(['PERSISTENT', 'NON_PERSISTENT'], 'The same as `deliveryPersistent`.'),
  autoAck: option.ignored('a message is always acknowledged when its work is done'),
  ...alike('prefetchEnabled prefetchGlobal prefetchSize', option.ignored('prefetchCount always applies')),
  ...alike(
    'publisherAcknowledgements publisherAcknowledgementsTimeout guaranteedDeliveries confirm confirmTimeout',
    option.ignored(CONFIRMED),
  ),
  ...alike(
    'channelPoolMaxSize channelPoolMaxWait usePublisherConnection',
    option.ignored('all sends share one channel'),
  ),
  ...alike('connectionTimeout requestedHeartbeat', option.ignored('see the settings guanaco.rabbitmq.*')),
  ...alike('reQueue rejectAndDontRequeue', option.ignored('an outage keeps the message, and bad data is set aside')),
  ...alike('maximumRetryAttempts retryDelay retry', option.refused('give the error handler a redelivery policy')),
};

type Given = Options<typeof exchangeOptions>;

/** Camel 2 wrote the broker into the path: `rabbitmq://host:5672/exchange`. */
function locate(
  options: Given,
  naming: Naming,
  context: EndpointContext,
): { address: BrokerAddress; exchange: string } {
  const inPath = naming === RABBITMQ ? /^([\w.-]+(?::\d+)?)\/(.*)$/.exec(options.exchangeName) : null;
  if (inPath && context.uri.literal)
    throw new ConfigError('in a dynamic URI, name the broker with the option hostname');
  const name = inPath?.[2] ?? options.exchangeName;
  const { addresses: urls, portNumber: port, vhost, username, password } = options;
  const host = inPath?.[1] ?? options.hostname ?? ((port ?? vhost ?? username) === undefined ? undefined : 'localhost');
  const own = addressFrom({ urls, host, port, vhost, username, password, secure: options.sslProtocol !== undefined });
  return { address: own ?? addressOf(options.connectionFactory, context), exchange: name === 'default' ? '' : name };
}

function argumentsFor(part: string, { arg }: Given): Arguments {
  const unknown = [...arg.keys()].find((name) => !/^(?:queue|exchange|binding)\./.test(name));
  if (unknown)
    throw new ConfigError(`arg.${unknown} is not supported; there are arg.queue., arg.exchange. and arg.binding.`);
  const typed = (text: string): unknown => {
    if (/^\d{1,15}$/.test(text)) return Number(text);
    return /^(?:true|false)$/.test(text) ? text === 'true' : text;
  };
  const own = [...arg].filter(([name]) => name.startsWith(`${part}.`));
  return Object.fromEntries(
    own.map(([name, text]) => [name.slice(part.length + 1), part === 'binding' ? text : typed(text)]),
  );
}

function made(name: string, part: string, options: Given, more: Arguments = {}): Topology['queues'][number] {
  const { durable = options.durable, autoDelete = options.autoDelete, ...rest } = argumentsFor(part, options);
  return { ...lasting(name, { ...more, ...rest }), durable: durable === true, autoDelete: autoDelete === true };
}

function topologyOf(exchange: string, queues: Topology['queues'], options: Given, declares: boolean): Topology {
  const keys = options.routingKey?.split(/\s*,\s*/) ?? [''];
  const args = argumentsFor('binding', options);
  const bindings = queues.flatMap(({ name: queue }) => keys.map((key) => ({ queue, exchange, key, arguments: args })));
  const exchanges = [{ ...made(exchange, 'exchange', options), type: options.exchangeType }];
  return {
    exchanges: declares && exchange && !options.skipExchangeDeclare ? exchanges : [],
    queues: declares && !options.skipQueueDeclare ? queues : [],
    bindings: declares && exchange && !options.skipQueueBind ? bindings : [],
  };
}

function namedQueues(options: Given): Topology['queues'] {
  return [...options.queue, ...options.queues].map((name) =>
    made(name, 'queue', options, deadLetterArguments(options)),
  );
}

function sourceOf(options: Given, naming: Naming, context: EndpointContext): Source {
  const { address, exchange } = locate(options, naming, context);
  const named = namedQueues(options);
  const isTemporary = named.length === 0;
  if (isTemporary && exchange === '') throw new ConfigError('name the queue to read, with the option queues');
  const queues = isTemporary ? [temporaryQueue(exchange, argumentsFor('queue', options))] : named;
  return {
    address,
    naming,
    queues: queues.map(({ name }) => name),
    needs: topologyOf(exchange, queues, options, isTemporary || (options.declare && options.autoDeclare)),
    isTemporary,
    isExclusive: options.exclusive || options.exclusiveConsumer,
  };
}

function targetOf(options: Given, naming: Naming, context: EndpointContext): Target {
  const { address, exchange } = locate(options, naming, context);
  const queues = namedQueues(options);
  const declares = options.declare && (options.autoDeclareProducer ?? naming === RABBITMQ);
  const needs = topologyOf(exchange, queues, options, declares);
  const routingKey = options.routingKey ?? (exchange === '' ? queues.at(0)?.name : undefined) ?? '';
  const { mandatory, bridgeEndpoint: ignoresHeaders } = options;
  return { address, naming, exchange, routingKey, mandatory, ignoresHeaders, needs: () => needs };
}

function component(name: string, doc: string, naming: Naming): ComponentPlugin<typeof exchangeOptions> {
  return defineComponent({
    name,
    doc,
    path: 'exchangeName',
    options: exchangeOptions,
    ...sides<Given>({
      source: (options, context) => sourceOf(options, naming, context),
      target: (options, context) => targetOf(options, naming, context),
      isPersistent: (options) => options.messageDeliveryMode !== 'NON_PERSISTENT',
    }),
  });
}

export const rabbitmqComponent = component(
  'rabbitmq',
  'Sends to an exchange of RabbitMQ, and reads from its queues.',
  RABBITMQ,
);
export const springRabbitmqComponent = component(
  'spring-rabbitmq',
  'Like `rabbitmq:`, with headers named `CamelSpringRabbitmq…`.',
  SPRING,
);
