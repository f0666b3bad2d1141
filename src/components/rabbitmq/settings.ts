import { defineSettings } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';

export const rabbitmqSettings = defineSettings({
  name: 'rabbitmq',
  doc: 'The RabbitMQ connection of all endpoints that name none, those of `jms:` and `activemq:` included.',
  options: {
    url: option.list('Such as `amqp://user:password@host:5672/vhost`. Several are the nodes of one cluster.'),
    timeout: option.duration('How long the broker may take to connect, or to confirm a message.').default('30s'),
    maxMessageSize: option.size("The largest body that is sent. Keep it within the broker's limit.").default('16MB'),
    rememberFor: option.duration('How long a transacted route remembers the ids that it has committed.').default('7d'),
  },
});
