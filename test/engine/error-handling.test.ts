import fs from 'node:fs';
import { VirtualTimeScheduler } from 'rxjs';
import { startEngine } from '../support/engine';
import { until } from '../support/wait';

const route = (steps: string) => `<route><from uri="direct:in"/>${steps}</route>`;
const handledAs = (word: string, exception: string, extra = '') =>
  `<onException><exception>${exception}</exception>${extra}<handled><constant>true</constant></handled><setBody><constant>${word}</constant></setBody></onException>`;

class OrderError extends Error {}
class LateOrderError extends OrderError {}

describe('which clause takes an error', () => {
  const clauses = [
    handledAs('any', 'java.lang.Exception'),
    handledAs('io', 'java.io.IOException'),
    handledAs('order', 'com.shop.OrderError'),
    handledAs('xml', 'org.xml.sax.SAXException'),
  ].join('');

  test.each([
    ["Node's ENOENT", () => fs.readFileSync('/no/such/file'), 'io'],
    ["a user's subclass", () => Promise.reject(new LateOrderError()), 'order'],
    ['the cause of another error', () => Promise.reject(new Error('wrapped', { cause: new OrderError() })), 'order'],
    ['a TypeError', () => (undefined as never as string).length, 'any'],
    ['a thrown string', () => Promise.reject('no'), 'any'],
  ])('%s', async (_, fail, expected) => {
    const { engine } = await startEngine(clauses + route('<process ref="fail"/>'), { beans: { fail } });
    expect(await engine.request('direct:in')).toBe(expected);
  });

  test('malformed XML', async () => {
    const { engine } = await startEngine(clauses + route('<setBody><xpath>/a</xpath></setBody>'));
    expect(await engine.request('direct:in', '<a>')).toBe('xml');
  });

  test('onWhen passes over a closer clause', async () => {
    const picky = handledAs('picky', 'X', "<onWhen><simple>${exception.message} == 'soft'</simple></onWhen>");
    const { engine } = await startEngine(
      picky + clauses + route('<throwException exceptionType="X" message="${body}"/>'),
    );
    expect([await engine.request('direct:in', 'soft'), await engine.request('direct:in', 'hard')]).toEqual([
      'picky',
      'any',
    ]);
  });
});

describe('redelivery, on virtual time', () => {
  async function attemptTimes(policy: string, attempts: number) {
    const scheduler = new VirtualTimeScheduler();
    const times: number[] = [];
    const fail = () => Promise.reject(new Error(`attempt ${times.push(scheduler.now())}`));
    const routes = `<errorHandler><redeliveryPolicy maximumRedeliveries="${attempts - 1}" ${policy}/></errorHandler>`;
    const { engine } = await startEngine(routes + route('<process ref="fail"/>'), { beans: { fail }, scheduler });
    const outcome = expect(engine.send('direct:in')).rejects.toThrow(`attempt ${attempts}`);
    await until(() => (scheduler.flush(), times.length === attempts));
    await outcome;
    return times;
  }

  test.each([
    ['', [0, 1000, 2000]],
    [
      'redeliveryDelay="100" useExponentialBackOff="true" backOffMultiplier="3" maximumRedeliveryDelay="1s"',
      [0, 100, 400, 1300, 2300],
    ],
    ['delayPattern="2:100;4:900"', [0, 0, 100, 200, 1100]],
  ])('%s', async (policy, expected) => {
    expect(await attemptTimes(policy, expected.length)).toEqual(expected);
  });

  test('a stop cuts the wait short, and the message is not taken for done', async () => {
    const scheduler = new VirtualTimeScheduler();
    const routes = `<errorHandler deadLetterUri="bean:seen"><redeliveryPolicy maximumRedeliveries="-1"/></errorHandler>`;
    const { engine, bodies } = await startEngine(routes + route('<throwException exceptionType="X"/>'), { scheduler });
    const outcome = expect(engine.send('direct:in')).rejects.toThrow('stopped before this message was done');
    await until(() => scheduler.actions.length > 0);
    await engine.stop({ timeout: 0 });
    await outcome;
    expect(bodies).toEqual([]);
  });
});

test('each retry sees the message as it was, and retryWhile replaces the count', async () => {
  const bodies: unknown[] = [];
  const spoil = (exchange) => {
    bodies.push(exchange.body);
    exchange.body = 'spoilt';
    throw new Error('no');
  };
  const retry =
    '<redeliveryPolicy redeliveryDelay="0"/><retryWhile><simple>${header.CamelRedeliveryCounter} &lt; 3</simple></retryWhile>';
  const { engine } = await startEngine(
    handledAs('given up', 'java.lang.Exception', retry) + route('<process ref="spoil"/>'),
    { beans: { spoil } },
  );
  expect(await engine.request('direct:in', 'order')).toBe('given up');
  expect(bodies).toEqual(['order', 'order', 'order']);
});

test('continued goes on after the step that failed', async () => {
  const clause = '<onException><exception>X</exception><continued><constant>true</constant></continued></onException>';
  const steps =
    '<throwException exceptionType="X" message="skipped"/><setBody><simple>${exception.message}</simple></setBody>';
  const { engine } = await startEngine(clause + route(steps));
  expect(await engine.request('direct:in')).toBe('skipped');
});

describe('a dead letter channel', () => {
  const failing = route(
    '<setBody><constant>changed</constant></setBody><throwException exceptionType="X" message="first"/>',
  );

  test("as Spring's beans gets the original message, and the sender sees success", async () => {
    const routes = `
      <beans>
        <bean id="dead" class="org.apache.camel.builder.DeadLetterChannelBuilder">
          <property name="deadLetterUri" value="bean:seen"/><property name="useOriginalMessage" value="true"/><property name="redeliveryPolicy" ref="twice"/>
        </bean>
        <bean id="twice" class="org.apache.camel.processor.RedeliveryPolicy">
          <property name="maximumRedeliveries" value="2"/><property name="redeliveryDelay" value="0"/>
        </bean>
        <camelContext errorHandlerRef="dead">${failing}</camelContext>
      </beans>`;
    const { engine, seen, logs } = await startEngine(routes);
    await engine.send('direct:in', 'order');
    expect(seen).toMatchObject([
      { body: 'order', properties: { CamelExceptionCaught: { message: 'first' }, CamelFailureRouteId: 'route1' } },
    ]);
    expect(logs.filter(({ message }) => message.includes('tried again'))).toHaveLength(2);
  });

  test('that fails itself fails the message, and does not call itself again', async () => {
    const dead =
      '<route><from uri="direct:dead"/><to uri="bean:seen"/><throwException exceptionType="Y" message="second"/></route>';
    const { engine, bodies } = await startEngine(`<errorHandler deadLetterUri="direct:dead"/>${failing}${dead}`);
    await expect(engine.send('direct:in')).rejects.toMatchObject({
      message: 'second',
      suppressed: [{ message: 'first' }],
    });
    expect(bodies).toEqual(['changed']);
  });

  test('in YAML covers its file', async () => {
    const routes = `
- errorHandler: { deadLetterChannel: { deadLetterUri: 'bean:seen' } }
- from: { uri: 'direct:in', steps: [throwException: { exceptionType: X }] }`;
    const files = {
      'routes/other.yaml': "- from: { uri: 'direct:other', steps: [throwException: { exceptionType: X }] }",
    };
    const { engine, bodies } = await startEngine(routes, { files });
    await engine.send('direct:in', 'covered');
    await expect(engine.send('direct:other', 'not covered')).rejects.toThrow('X');
    expect(bodies).toEqual(['covered']);
  });
});

test('an error in doFinally does not hide the first', async () => {
  const steps =
    '<doTry><throwException exceptionType="X" message="first"/><doFinally><throwException exceptionType="Y" message="second"/></doFinally></doTry>';
  const { engine } = await startEngine(route(steps));
  await expect(engine.send('direct:in')).rejects.toMatchObject({
    message: 'first',
    suppressed: [{ message: 'second' }],
  });
});

test('throwException throws a class of the project, or a bean', async () => {
  const routes = `
    <beans>
      <bean id="forced" class="java.lang.IllegalArgumentException"><constructor-arg value="forced"/></bean>
      <camelContext>
        ${route('<throwException exceptionType="com.shop.OrderError" message="order ${body}"/>')}
        <route><from uri="direct:bean"/><throwException ref="forced"/></route>
      </camelContext>
    </beans>`;
  const { engine } = await startEngine(routes, { classes: { OrderError } });
  await expect(engine.send('direct:in', 7)).rejects.toEqual(new OrderError('order 7'));
  await expect(engine.send('direct:bean')).rejects.toMatchObject({
    name: 'IllegalArgumentException',
    message: 'forced',
  });
});

test('with block=false, a call to a route that does not exist can be caught', async () => {
  const { engine, logs } = await startEngine(
    `<route><from uri="direct:in"/><doTry><to uri="direct:extra?block=false"/>
       <doCatch><exception>org.apache.camel.component.direct.DirectConsumerNotAvailableException</exception>
         <setBody><constant>absent</constant></setBody></doCatch>
     </doTry></route>`,
  );
  expect(await engine.request('direct:in')).toBe('absent');
  expect(logs.map(({ message }) => message).join()).toContain('no route begins with direct:extra');
});
