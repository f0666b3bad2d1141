import { DataError, OutageError } from '../../src';
import { startEngine } from '../support/engine';
import { call } from '../support/http';
import { countIn, fill, onBroker, RABBITMQ, takeAll, uniqueName } from '../support/rabbitmq';
import { until } from '../support/wait';
import { numbered, route, SEEN, startOnBroker, TEXT, to } from './support';

test('text, bytes, objects and headers arrive as what they were', async () => {
  const queue = uniqueName();
  const { engine, seen, bodies } = await startOnBroker(route(`activemq:queue:${queue}`, SEEN));
  const headers = {
    team: 'red',
    shirt: 7,
    CC: 'x',
    CamelFileName: 'a.xml',
    CamelSqlQuery: 'x',
    JMSCorrelationID: 'c1',
  };
  for (const body of ['Köln', { id: 2n ** 60n }, null]) await engine.send(`jms:${queue}`, body, headers);
  await engine.send(`jms:${queue}`, Buffer.from([0, 255]));
  await engine.idle();
  expect(bodies.slice(0, 3)).toEqual(['Köln', { id: 2n ** 60n }, null]);
  expect(seen).toHaveLength(4);
  expect(seen[0].headers).toEqual({
    team: 'red',
    shirt: 7,
    CamelFileName: 'a.xml',
    JMSCorrelationID: 'c1',
    JMSDestination: queue,
    JMSRedelivered: false,
    JMSMessageID: expect.any(String),
    JMSTimestamp: expect.any(Number),
  });
  await engine.stop();
  expect(await countIn(queue)).toBe(0);
});

test("an HTTP caller's credentials stay out of the broker", async () => {
  const queue = uniqueName();
  const { logs } = await startOnBroker(route('platform-http:/in', `<to uri="jms:${queue}" pattern="InOnly"/>`), {
    properties: { 'guanaco.http.port': 0 },
  });
  const [url] = logs.flatMap(({ fields }) => (fields as { url?: string }).url ?? []);
  await call(`${url}/in`, { body: 'x', headers: { authorization: 'Bearer t', team: 'red' } });
  const [{ headers, deliveryMode }] = await takeAll(queue);
  expect([headers!.team, headers!.authorization, deliveryMode]).toEqual(['red', undefined, 2]);
});

test('every subscriber of a topic gets a copy, and a durable one also what came while it was away', async () => {
  const [topic, subscriber] = [uniqueName(), uniqueName()];
  const durable = route(`jms:topic:${topic}.red?durableSubscriptionName=${subscriber}`, SEEN);
  await (await startOnBroker(durable)).engine.stop();
  const { engine, bodies } = await startOnBroker(
    route(`jms:topic:${topic}.>`, SEEN) + route(`jms:topic:${topic}.red`, SEEN),
  );
  for (const team of ['red', 'blue']) await engine.send(`jms:topic:${topic}.${team}`, team);
  await engine.send(`jms:topic:${topic}-unheard`, 'nobody');
  await engine.idle();
  expect(bodies.toSorted()).toEqual(['blue', 'red', 'red']);
  const later = await startOnBroker(durable);
  await later.engine.idle();
  expect(later.bodies).toEqual(['red']);
});

test.each(['rabbitmq', 'spring-rabbitmq'])(
  '%s: binds by key, and a message that no queue takes is an error',
  async (scheme) => {
    const [exchange, queue] = [uniqueName(), uniqueName()];
    const { engine, bodies } = await startOnBroker(
      route(`${scheme}:${exchange}?queues=${queue}&amp;routingKey=a,b`, SEEN),
    );
    await engine.send(`${scheme}:${exchange}?routingKey=b`, 'bound');
    await expect(engine.send(`${scheme}:${exchange}?routingKey=c`, 'x')).rejects.toThrow('no queue is bound');
    await expect(engine.send(`${scheme}:${uniqueName()}?declare=false`, 'x')).rejects.toThrow('no such exchange');
    await expect(engine.send(`${scheme}:default?routingKey=${uniqueName()}`, 'x')).rejects.toBeInstanceOf(DataError);
    await engine.idle();
    expect(bodies).toEqual(['bound']);
  },
);

test('the key with which a message came does not send it round in a circle', async () => {
  const [exchange, first, second] = [uniqueName(), uniqueName(), uniqueName()];
  const at = (queue: string) => `rabbitmq:${exchange}?queue=${queue}&amp;routingKey=${queue}`;
  const { engine } = await startOnBroker(route(at(first), to(at(second))));
  await engine.send(`rabbitmq:${exchange}`, 'x', { CamelRabbitmqRoutingKey: first });
  await engine.idle();
  expect(await countIn(second)).toBe(1);
});

test('nor does it when the message is retried after a failure', async () => {
  const [exchange, first, second] = [uniqueName(), uniqueName(), uniqueName()];
  const at = (queue: string) => `rabbitmq:${exchange}?queue=${queue}&amp;routingKey=${queue}`;
  let calls = 0;
  const gate = () => {
    if (++calls === 1) throw new Error('refused');
  };
  const { engine } = await startOnBroker(route(at(first), to('bean:gate'), to(at(second))), { beans: { gate } });
  await engine.send(`rabbitmq:${exchange}`, 'x', { CamelRabbitmqRoutingKey: first });
  await engine.idle();
  await engine.failed.retry((await engine.failed.list())[0].id);
  await until(async () => (await countIn(second)) === 1);
  expect(calls).toBe(2);
});

test('a connection factory bean names the broker, and wrong credentials stop the start', async () => {
  const queue = uniqueName();
  const routes = (url: string) => `<beans>
    <bean id="factory" class="org.springframework.amqp.rabbit.connection.CachingConnectionFactory"><property name="uri" value="${url}"/></bean>
    <bean id="shop" class="org.apache.camel.component.springrabbit.SpringRabbitMQComponent"><property name="connectionFactory" ref="factory"/></bean>
    <camelContext>${route(`shop:default?queues=${queue}`, TEXT, SEEN)}</camelContext></beans>`;
  await fill(queue, ['a']);
  const { engine, seen } = await startEngine(routes(RABBITMQ));
  await engine.idle();
  expect(seen).toMatchObject([{ body: 'a', headers: { CamelSpringRabbitmqRoutingKey: queue } }]);
  await expect(startEngine(routes(Object.assign(new URL(RABBITMQ), { password: 'wrong' }).href))).rejects.toThrow(
    'ACCESS',
  );
});

test('a consumer holds no more than its prefetch, handles several at once, and gives back the rest when paused', async () => {
  const queue = uniqueName();
  await fill(queue, numbered(20));
  const releases: (() => void)[] = [];
  const beans = { hold: () => new Promise<void>((resolve) => releases.push(resolve)) };
  const { engine } = await startOnBroker(
    route(`jms:${queue}?concurrentConsumers=3&amp;prefetchCount=5`, to('bean:hold')),
    { beans },
  );
  await until(() => releases.length === 3);
  expect(await countIn(queue)).toBe(15);
  engine.pauseRoute('route1');
  await until(async () => (await countIn(queue)) === 17);
  releases.forEach((release) => release());
  await engine.stop();
  expect(await countIn(queue)).toBe(17);
});

describe('request and reply', () => {
  const beans = {
    shout(body: string) {
      if (body === 'bad') throw new Error('no such shirt');
      return body.toUpperCase();
    },
  };

  test.each(['', '<transacted/>'])('each request gets its own reply, or the failure %s', async (first) => {
    const queue = uniqueName();
    const { engine } = await startOnBroker(route(`jms:${queue}?concurrentConsumers=4`, first, to('bean:shout')), {
      beans,
    });
    const replies = await Promise.all(numbered(20).map((body) => engine.request(`jms:${queue}`, body)));
    expect(replies).toEqual(numbered(20).map((body) => body.toUpperCase()));
    await expect(engine.request(`jms:${queue}`, 'bad')).rejects.toThrow('no such shirt');
  });

  test('a request that nobody answers times out, and expires in its queue', async () => {
    const queue = uniqueName();
    const { engine } = await startOnBroker(route('direct:in', to(`jms:${queue}?requestTimeout=200`)));
    await expect(engine.request('direct:in', 'x')).rejects.toMatchObject({
      javaClass: 'org.apache.camel.ExchangeTimedOutException',
    });
    await until(async () => (await countIn(queue)) === 0);
  });
});

describe('failures', () => {
  const refuse = (body: string) => {
    if (body === 'bad') throw new Error('no such shirt');
  };

  test('bad data goes to the failed messages, and the queue goes on', async () => {
    const queue = uniqueName();
    await fill(queue, ['bad', 'good']);
    const { engine, bodies } = await startOnBroker(route(`jms:${queue}`, TEXT, to('bean:refuse'), SEEN), {
      beans: { refuse },
    });
    await engine.idle();
    expect(bodies).toEqual(['good']);
    expect(await engine.failed.list()).toMatchObject([{ input: `message bad of queue ${queue}`, size: 3 }]);
    await engine.stop();
    expect(await countIn(queue)).toBe(0);
  });

  test('or to the dead-letter queue, with its cause', async () => {
    const [queue, exchange, dead] = [uniqueName(), uniqueName(), uniqueName()];
    await fill(queue, ['bad']);
    const from = `jms:${queue}?deadLetterExchange=${exchange}&amp;deadLetterQueue=${dead}`;
    const { engine } = await startOnBroker(route(from, TEXT, to('bean:refuse')), { beans: { refuse } });
    await engine.idle();
    expect(await takeAll(dead)).toMatchObject([
      { text: 'bad', messageId: 'bad', headers: { 'x-exception-message': 'no such shirt' } },
    ]);
    expect(await engine.failed.list()).toEqual([]);
  });

  test.each([
    ['a dead-letter exchange without a queue', () => `?deadLetterExchange=${uniqueName()}`, to('bean:refuse')],
    ['a quiet rollback', () => '?transacted=true', '<rollback markRollbackOnly="true"/>'],
  ])('%s loses nothing', async (_, options, step) => {
    const queue = uniqueName();
    await fill(queue, ['bad']);
    const { engine } = await startOnBroker(route(`jms:${queue}${options()}`, TEXT, step), { beans: { refuse } });
    await engine.idle();
    expect(await engine.failed.list()).toHaveLength(1);
  });

  test('in an outage the message waits, and the order holds', async () => {
    const queue = uniqueName();
    await fill(queue, numbered(5));
    let failures = 2;
    const flaky = (body: string) => {
      if (body === 'n1' && failures-- > 0) throw new OutageError('down');
    };
    const { bodies, events } = await startOnBroker(route(`jms:${queue}`, TEXT, to('bean:flaky'), SEEN), {
      beans: { flaky },
    });
    await until(() => events.filter(({ type }) => type === 'message.completed').length === 5);
    expect(bodies).toEqual(numbered(5));
    expect(events.filter(({ type }) => type.startsWith('outage')).map(({ type }) => type)).toEqual([
      'outage.began',
      'outage.ended',
    ]);
  });

  test('a queue that is deleted is made again', async () => {
    const queue = uniqueName();
    const { engine, bodies } = await startOnBroker(route(`jms:${queue}`, SEEN));
    await engine.send(`jms:${queue}`, 'before');
    await engine.idle();
    await onBroker((channel) => channel.deleteQueue(queue));
    await engine.send(`jms:${queue}`, 'after');
    await until(() => bodies.length === 2);
    expect(bodies).toEqual(['before', 'after']);
  });

  test('what the broker cannot carry is refused before it is sent', async () => {
    const uri = `jms:${uniqueName()}`;
    const { engine } = await startOnBroker(route('direct:in', to(uri)), {
      properties: { 'guanaco.rabbitmq.maxMessageSize': 10 },
    });
    await expect(engine.send(uri, 'x'.repeat(11))).rejects.toThrow('raise guanaco.rabbitmq.maxMessageSize');
    await expect(engine.send(uri, 'x', { note: 'x'.repeat(70_000) })).rejects.toThrow('use removeHeaders');
  });
});

test('pollEnrich takes one message', async () => {
  const queue = uniqueName();
  await fill(queue, ['a', 'b']);
  const { engine } = await startOnBroker(
    route('direct:in', `<pollEnrich timeout="0"><constant>jms:${queue}</constant></pollEnrich>`, TEXT),
  );
  expect(await engine.request('direct:in')).toBe('a');
  await engine.stop();
  expect(await countIn(queue)).toBe(1);
});

test('the connection outlasts the dynamic endpoint that opened it', async () => {
  const queue = uniqueName();
  const { hostname, port, username, password } = new URL(RABBITMQ);
  const broker = `hostname=${hostname}&amp;portNumber=${port}&amp;username=${username}&amp;password=${password}`;
  const send = `<toD uri="rabbitmq:default?${broker}&amp;queue=${queue}&amp;timeToLive=\${body}"/>`;
  const { engine } = await startEngine(route('direct:in', `<split><simple>\${body}</simple>${send}</split>`));
  await engine.send(
    'direct:in',
    Array.from({ length: 1010 }, (_, index) => 600_000 + index),
  );
  expect(await countIn(queue)).toBe(1010);
}, 60_000);

test('a copy of a message that is still being handled does not hold up the queue', async () => {
  const queue = uniqueName();
  await fill(queue, ['stuck', 'stuck', 'next']);
  let release!: () => void;
  const stuck = new Promise<void>((resolve) => (release = resolve));
  const beans = { hold: (body: string) => (body === 'stuck' ? stuck : undefined) };
  const from = `jms:${queue}?concurrentConsumers=2&amp;transacted=true`;
  const { engine, bodies } = await startOnBroker(route(from, TEXT, SEEN, to('bean:hold')), { beans });
  await until(() => bodies.includes('next'));
  release();
  await engine.idle();
  expect(bodies).toEqual(['stuck', 'next']);
});
