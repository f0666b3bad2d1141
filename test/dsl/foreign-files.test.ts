import { loadEngine, loadError, startEngine } from '../support/engine';
import { until } from '../support/wait';

const route = '<route><from uri="direct:in"/><to uri="bean:seen"/></route>';

test('a JBang script loads, and its lines keep their numbers', async () => {
  const script =
    '///usr/bin/env jbang camel "$0" ; exit $?\n---\n- from:\n    uri: direct:in\n    steps: [{ to: STEP }]';
  expect((await loadEngine(script.replace('STEP', 'log:out'))).engine.routes).toHaveLength(1);
  expect(await loadError(script.replace('STEP', 'lgo:out'))).toContain('main.yaml:5:');
});

test('an error handler and its type may both have an id', async () => {
  const { engine, bodies } = await startEngine(`
- errorHandler: { id: outer, deadLetterChannel: { id: inner, deadLetterUri: 'bean:seen' } }
- from: { uri: 'direct:in', steps: [{ throwException: { exceptionType: java.lang.Exception, message: bad } }] }`);
  await engine.send('direct:in', 'a');
  expect(bodies).toEqual(['a']);
});

test('an embedded broker is warned of', async () => {
  const { logs } = await loadEngine(`<beans><broker brokerName="own"/><camelContext>${route}</camelContext></beans>`);
  expect(logs).toMatchObject([{ level: 'warn', message: expect.stringContaining('no broker is started') }]);
});

test('Java routes are missing until they have been rewritten', async () => {
  const java = '<package>com.example.shop</package>';
  expect(await loadError(java)).toContain('in routes/com.example.shop/');
  const files = { 'routes/com.example.shop/in.xml': `<routes>${route}</routes>` };
  expect((await loadEngine(java, { files, routes: 'routes/main.xml' })).engine.routes).toHaveLength(1);
});

test('exchangePattern on an endpoint holds for that send', async () => {
  const patterns: string[] = [];
  const beans = { note: { process: (exchange: { pattern: string }) => void patterns.push(exchange.pattern) } };
  const { engine } = await startEngine(
    `<route><from uri="direct:in"/><to uri="direct:next?exchangePattern=InOnly"/><process ref="note"/></route>
    <route><from uri="direct:next"/><process ref="note"/></route>`,
    { beans },
  );
  await engine.request('direct:in');
  expect(patterns).toEqual(['InOnly', 'InOut']);
});

test('a scheme whose bean is a Java component is refused by name', async () => {
  const bean = '<bean id="jpa" class="org.apache.camel.component.jpa.JpaComponent"/>';
  const routes = `<beans>${bean}<camelContext>${route.replace('direct:in', 'jpa:Order')}</camelContext></beans>`;
  expect(await loadError(routes)).toContain('the component jpa is not supported');
});

test('a bean can be made by a builder', async () => {
  class ShirtBuilder {
    #parts: string[] = [];
    team = (name: string) => this.#parts.push(name);
    withSize = (size: string) => this.#parts.push(size);
    build = () => ({ describe: () => this.#parts.join(' ') });
  }
  const { engine } = await startEngine(
    `
- beans: [{ name: shirt, type: com.shop.Shirt, builderClass: com.shop.ShirtBuilder, properties: { team: red, size: L } }]
- from: { uri: 'direct:in', steps: [{ to: 'bean:shirt?method=describe' }] }`,
    { classes: { ShirtBuilder } },
  );
  expect(await engine.request('direct:in')).toBe('red L');
});

test('a route policy can flip between two routes, and its failure fails no message', async () => {
  const flip = {
    onExchangeBegin: () => JSON.parse(''),
    async onExchangeDone(control: { id: string; pause(): void; resume(id: string): Promise<void> }) {
      control.pause();
      await control.resume(control.id === 'red' ? 'blue' : 'red');
    },
  };
  const ticking = (id: string) => `<route id="${id}" routePolicyRef="flip" autoStartup="${id === 'red'}">
    <from uri="timer:t?delay=0&amp;period=5"/><setBody><constant>${id}</constant></setBody><to uri="bean:seen"/></route>`;
  const { bodies, logs } = await startEngine(ticking('red') + ticking('blue'), { beans: { flip } });
  await until(() => bodies.length >= 4);
  expect(bodies.slice(0, 4)).toEqual(['red', 'blue', 'red', 'blue']);
  expect(logs[0].message).toContain('onExchangeBegin of the route policy flip failed');
  expect(await loadError(ticking('red'), { beans: { flip: {} } })).toContain('needs one of the methods');
});

test('a bean is a function of Simple, and a static field is a bean', async () => {
  const routes = (text: string) => `<beans><constant id="most" static-field="com.shop.Limits.MOST"/><camelContext>
    <route><from uri="direct:in"/><setBody><simple>${text}</simple></setBody></route></camelContext></beans>`;
  const options = {
    beans: { price: { apply: async (_: unknown, size: string) => `price of ${size}` } },
    classes: {
      Limits: class {
        static MOST = 9;
      },
    },
  };
  const { engine } = await startEngine(routes("${price()}, ${price('L').toUpperCase()}, ${ref:most}"), options);
  expect(await engine.request('direct:in', 'S')).toBe('price of S, PRICE OF L, 9');
  expect(await loadError(routes('${discount()}'), options)).toContain('no bean has the id discount');
  expect(await loadError(routes('a'))).toContain('static field MOST');
});

test('a property of a Quartz trigger is refused only if it would change the schedule', async () => {
  const quartz = (option: string) => route.replace('direct:in', `quartz:a?${option}=1`);
  expect((await loadEngine(quartz('trigger.priority'))).logs[0].message).toContain('has no effect');
  expect(await loadError(quartz('trigger.endTime'))).toContain('trigger.endTime');
  expect(await loadError(quartz('trigger.repeatCont'))).toContain('did you mean trigger.repeatCount');
});

test('a component from the OSGi registry is missing until a bean defines it', async () => {
  const routes = `<blueprint><reference id="queues" interface="org.apache.camel.Component"/>
    <camelContext>${route.replace('direct:in', 'queues:topic:a')}</camelContext></blueprint>`;
  expect(await loadError(routes)).toContain('define the bean queues');
  expect(await loadError(routes.replace('topic:a', 'host:80/a'))).toContain('unknown component');
  const files = { 'routes/beans.xml': '<beans><bean id="queues" class="JmsComponent"/></beans>' };
  const { engine } = await loadEngine(routes, { files, properties: { 'guanaco.rabbitmq.url': 'amqp://127.0.0.1:1' } });
  expect(engine.routes).toHaveLength(1);
});
