import net from 'node:net';
import { loadEngine, loadError } from '../support/engine';
import { freePort } from '../support/tcp-proxy';
import { until } from '../support/wait';
import { route, SEEN, startOnBroker, to } from './support';

const properties = { 'guanaco.rabbitmq.url': 'amqp://127.0.0.1:1' };

test.each(['jms:a', 'activemq:topic:a', 'amqp:queue:a', 'sjms2:a', 'rabbitmq:x', 'spring-rabbitmq:x?queues=a'])(
  '%s needs a configured broker',
  async (uri) => {
    expect(await loadError(route(uri, SEEN))).toContain('set guanaco.rabbitmq.url');
    expect((await loadEngine(route(uri, SEEN), { properties })).engine.routes).toHaveLength(1);
  },
);

test.each([
  ['jms:a?selector=size=1', 'RabbitMQ has no selectors'],
  ['jms:a,b', 'composite destinations'],
  ['jms:queue:a.*', 'only topics take wildcards'],
  ['spring-rabbitmq:default', 'name the queue'],
])('%s is refused', async (uri, message) => {
  expect(await loadError(route(uri, SEEN), { properties })).toContain(message);
});

test('a URL of another protocol is refused as the setting', async () => {
  expect(
    await loadError(route('jms:a', SEEN), { properties: { 'guanaco.rabbitmq.url': 'tcp://127.0.0.1:61616' } }),
  ).toContain('expected a RabbitMQ URL');
});

test("ActiveMQ's URL is warned of and never connected to, and a broker that is down is waited for", async () => {
  let connections = 0;
  const other = net.createServer((socket) => (connections++, socket.destroy()));
  await new Promise<void>((resolve) => other.listen(0, '127.0.0.1', resolve));
  const { engine, logs, events } = await startOnBroker(
    `<beans>
      <bean id="amq" class="org.apache.camel.component.jms.JmsComponent">
        <property name="connectionFactory"><bean class="org.apache.activemq.ActiveMQConnectionFactory">
          <property name="brokerURL" value="tcp://127.0.0.1:${(other.address() as net.AddressInfo).port}"/>
        </bean></property>
      </bean>
      <camelContext>${route('amq:queue:a', to('amq:b'))}</camelContext>
    </beans>`,
    { properties: { 'guanaco.rabbitmq.url': `amqp://shop:hidden@127.0.0.1:${await freePort()}` } },
  );
  await until(() => events.some(({ type }) => type === 'outage.began'));
  await expect(engine.send('amq:b', 'x')).rejects.toMatchObject({ name: 'OutageError' });
  await engine.stop();
  other.close();
  expect(connections).toBe(0);
  expect(logs[0].message).toContain("is not connected to, because Guanaco speaks only RabbitMQ's protocol");
  expect(logs.map(({ message }) => message).join()).not.toContain('hidden');
});
