import { ConfigError } from '../../base/errors';
import type { EndpointContext } from '../../engine/plugin/context';
import { defineComponent } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';
import { lasting, NOTHING, type Topology } from './broker/topology';
import { addressOf, deadLetterArguments, type Source, type Target, temporaryQueue } from './destination';
import { JMS } from './naming';
import { alike, commonOptions } from './options';
import { sides } from './sides';

/** Every RabbitMQ has this exchange. */
const TOPICS = 'amq.topic';
const OWN_REPLIES = 'replies come to a private queue';

export const jmsOptions = {
  ...commonOptions,
  durableSubscriptionName: option.text('Gives a topic consumer a lasting queue, which fills while it is away.'),
  subscriptionName: option.text('The same; consumers of one name share the messages.'),
  clientId: option.text('Part of the name of that queue.'),
  deliveryMode: option.choice(['1', '2'], '1 is the same as `deliveryPersistent=false`.'),
  replyToDeliveryPersistent: option.ignored(OWN_REPLIES),
  ...alike(
    'subscriptionDurable subscriptionShared',
    option.ignored('a subscription with a name is durable and shared'),
  ),
  ...alike(
    'explicitQosEnabled preserveMessageQos',
    option.ignored("the endpoint's timeToLive and priority always apply"),
  ),
  ...alike(
    `replyToType replyToCacheLevelName replyToConcurrentConsumers replyToMaxConcurrentConsumers useMessageIDAsCorrelationID
     requestTimeoutCheckerInterval`,
    option.ignored(OWN_REPLIES),
  ),
  ...alike('username userName password', option.ignored('the credentials are those of the RabbitMQ connection')),
  ...alike('jmsMessageType mapJmsMessage', option.ignored('text, bytes and objects each arrive as what they were')),
  ...alike('jmsKeyFormatStrategy', option.ignored('the names of headers stay as they are')),
  ...alike(
    'messageIdEnabled messageTimestampEnabled includeSentJMSMessageID',
    option.ignored('every message has an id and a time'),
  ),
  selector: option.refused('RabbitMQ has no selectors; use a queue for each kind of message, or a filter step'),
  deliveryDelay: option.refused('use a delay step'),
  destinationResolver: option.refused('name the queue in the URI'),
  transactedInOut: option.ignored('a request is always sent at once, and a reply with the commit'),
};

const endpointOptions = {
  destinationType: option.choice(['queue', 'topic'], 'A queue, or a topic of which every consumer gets a copy.'),
  destinationName: option.text('Its name. A topic consumer may use `*` and `>` as wildcards.').required(),
  ...jmsOptions,
};

type Given = Options<typeof endpointOptions>;

function nameOf({ destinationName }: Given): string {
  const name = destinationName.replace(/^\/\//, '');
  if (name.includes(',')) throw new ConfigError('composite destinations are not supported; use multicast');
  if (name === '' || name.startsWith('amq.')) throw new ConfigError(`RabbitMQ does not allow the name "${name}"`);
  return name;
}

function subscription(queue: Topology['queues'][number], topic: string): Topology {
  const key = topic.replace(/(^|\.)>$/, '$1#');
  return { ...NOTHING, queues: [queue], bindings: [{ queue: queue.name, exchange: TOPICS, key }] };
}

function needsOfSource(options: Given, name: string): { needs: Topology; isTemporary: boolean } {
  const args = deadLetterArguments(options);
  if (options.destinationType !== 'topic') {
    // ActiveMQ's virtual topics: each queue Consumer.NAME.VirtualTopic.X gets a copy.
    const topic = /^Consumer\.[^.]+\.(VirtualTopic\..+)$/.exec(name)?.[1];
    if (!topic && /(?:^|\.)[*>](?:\.|$)/.test(name)) throw new ConfigError('only topics take wildcards');
    const queue = lasting(name, args);
    return { needs: topic ? subscription(queue, topic) : { ...NOTHING, queues: [queue] }, isTemporary: false };
  }
  const subscriber = options.durableSubscriptionName ?? options.subscriptionName;
  const queue = subscriber && lasting([options.clientId, subscriber].filter(Boolean).join('.'), args);
  return { needs: subscription(queue || temporaryQueue(name), name), isTemporary: !queue };
}

function source(options: Given, context: EndpointContext): Source {
  const { needs, isTemporary } = needsOfSource(options, nameOf(options));
  const address = addressOf(options.connectionFactory, context);
  return { address, naming: JMS, queues: needs.queues.map(({ name }) => name), needs, isTemporary };
}

function target(options: Given, context: EndpointContext): Target {
  const routingKey = nameOf(options);
  const common = { address: addressOf(options.connectionFactory, context), naming: JMS, routingKey };
  // A topic without subscribers takes messages all the same.
  if (options.destinationType === 'topic')
    return { ...common, exchange: TOPICS, mandatory: false, needs: () => NOTHING };
  const needs = (queue: string): Topology => ({ ...NOTHING, queues: [lasting(queue, deadLetterArguments(options))] });
  return { ...common, exchange: '', mandatory: true, needs };
}

export const jmsComponent = defineComponent({
  name: 'jms',
  aliases: ['activemq', 'activemq6', 'amqp', 'sjms', 'sjms2'],
  doc: "Queues and topics, served by RabbitMQ. It does not speak ActiveMQ's protocol, nor AMQP 1.0.",
  path: ['destinationType', 'destinationName'],
  options: endpointOptions,
  ...sides<Given>({ source, target, isPersistent: ({ deliveryMode }) => deliveryMode !== '1' }),
});
