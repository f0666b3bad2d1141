/** What a component calls the parts of a message in headers. */
export interface Naming {
  readonly messageId: string;
  readonly correlationId: string;
  readonly replyTo: string;
  readonly redelivered: string;
  readonly timestamp: string;
  readonly type: string;
  readonly priority: string;
  readonly routingKey: string;
  readonly exchange?: string;
  readonly queue?: string;
  /** Headers that send a message elsewhere than the URI says. */
  readonly routingKeyOverride: string;
  readonly exchangeOverride?: string;
}

function prefixed(prefix: string): Omit<Naming, 'routingKeyOverride'> {
  return {
    messageId: `${prefix}MessageId`,
    correlationId: `${prefix}CorrelationId`,
    replyTo: `${prefix}ReplyTo`,
    redelivered: `${prefix}Redelivered`,
    timestamp: `${prefix}Timestamp`,
    type: `${prefix}Type`,
    priority: `${prefix}Priority`,
    routingKey: `${prefix}RoutingKey`,
    exchange: `${prefix}ExchangeName`,
    queue: `${prefix}ConsumerQueue`,
    exchangeOverride: `${prefix}ExchangeOverrideName`,
  };
}

export const RABBITMQ: Naming = { ...prefixed('CamelRabbitmq'), routingKeyOverride: 'CamelRabbitmqRoutingKey' };

export const SPRING: Naming = {
  ...prefixed('CamelSpringRabbitmq'),
  routingKeyOverride: 'CamelSpringRabbitmqRoutingOverrideKey',
};

export const JMS: Naming = {
  messageId: 'JMSMessageID',
  correlationId: 'JMSCorrelationID',
  replyTo: 'JMSReplyTo',
  redelivered: 'JMSRedelivered',
  timestamp: 'JMSTimestamp',
  type: 'JMSType',
  priority: 'JMSPriority',
  routingKey: 'JMSDestination',
  routingKeyOverride: 'CamelJmsDestinationName',
};
