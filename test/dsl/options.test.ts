// An option works, is refused at load, or gets a notice.
import { loadEngine, loadError, startEngine } from '../support/engine';
import { CHECK, failure, HANDLED, route, SEEN, setBody, start, virtualClock } from '../steps/support';

const inRoute = (steps: string) => route('direct:in', steps);

test.each([
  ['library', inRoute('<marshal><json library="Gson"/></marshal>')],
  ['library', inRoute('<marshal><yaml library="SnakeYAML"/></marshal>')],
  ['resultType', inRoute(`<split><tokenize token="," resultType="String"/>${SEEN}</split>`)],
  ['resultType', inRoute(`<split><xtokenize resultType="String">//a</xtokenize>${SEEN}</split>`)],
  ['component', '<restConfiguration component="jetty"/>'],
  ['showOut', inRoute('<to uri="log:a?showOut=true"/>')],
  ['loadHealthChecks', '<camelContext loadHealthChecks="true"/>'],
  ['updateStrategy', '<blueprint><property-placeholder persistent-id="shop" update-strategy="reload"/></blueprint>'],
  ['lazyInit', '<beans><bean id="a" class="MemoryIdempotentRepository" lazy-init="true"/></beans>'],
  ['dependsOn', '<beans><bean id="a" class="MemoryIdempotentRepository" depends-on="broker"/></beans>'],
])('%s gets a notice in %s', async (name, routes) => {
  const { logs } = await loadEngine(routes);
  expect(logs).toMatchObject([{ level: 'info', message: expect.stringContaining(`${name} has no effect`) }]);
});

test.each([
  ['scheduler=quartz needs scheduler.cron', route('scheduler:s?scheduler=quartz', SEEN)],
  ['scheduler.timeZone needs scheduler.cron', route('scheduler:s?scheduler.timeZone=UTC', SEEN)],
  ['"XStream" is not allowed', inRoute('<marshal><json library="XStream"/></marshal>')],
  ['prefixToken is not supported', '<propertyPlaceholder prefixToken="[[" suffixToken="}}"/>'],
  [
    'placeholderPrefix is not supported',
    '<beans><bean class="PropertyPlaceholderConfigurer"><property name="placeholderPrefix" value="%{"/></bean></beans>',
  ],
  ['profile is not supported', '<beans><beans profile="test"/></beans>'],
  ['multiParameterArray is not supported', inRoute('<bean ref="seen" multiParameterArray="true"/>')],
  ['csv cannot be disabled', inRoute('<marshal><csv disabled="true"/></marshal>')],
  ['disabled: expected true or false', inRoute('<log message="a" disabled="yes"/>')],
])('the load fails with: %s', async (message, routes) => {
  expect(await loadError(routes)).toContain(message);
});

test.each([
  `<circuitBreaker inheritErrorHandler="{{inherit}}">${CHECK}<onFallback>${SEEN}</onFallback></circuitBreaker>`,
  `<loadBalance inheritErrorHandler="{{inherit}}"><failover/>${CHECK}${SEEN}</loadBalance>`,
  `<loadBalance><failover inheritErrorHandler="{{inherit}}"/>${CHECK}${SEEN}</loadBalance>`,
])('a placeholder decides who sees an error first in %s', async (steps) => {
  async function rescued(inherit: string) {
    const { send, bodies } = await start(steps, { others: HANDLED, properties: { inherit } });
    await send('bad');
    return bodies;
  }
  expect(await rescued('TRUE')).toEqual([]);
  expect(await rescued('false')).toEqual(['bad']);
});

describe('disabled', () => {
  const ALWAYS = '<constant>true</constant>';

  test('leaves out a branch', async () => {
    const { ask } = await start(
      `<choice>
        <when disabled="{{off}}">${ALWAYS}${setBody('first')}</when>
        <when disabled="false"><simple>\${body} == 'b'</simple>${setBody('second')}</when>
        <otherwise disabled="true">${setBody('other')}</otherwise>
      </choice>`,
      { properties: { off: true } },
    );
    expect([await ask('a'), await ask('b')]).toEqual(['a', 'second']);
  });

  test('leaves out a clause', async () => {
    const { send } = await start(CHECK, { others: HANDLED.replace('<onException', '$& disabled="true"') });
    expect(await send('bad')).toEqual(failure('bad is refused'));
  });

  test('leaves out a route', async () => {
    const { engine } = await loadEngine(inRoute(SEEN) + inRoute(SEEN).replace('<route', '$& disabled="true"'));
    expect(engine.routes).toHaveLength(1);
  });
});

test('a bean starts after those that it depends on, and stops before them', async () => {
  const calls: string[] = [];
  class Part {
    name = '';
    open = () => calls.push(`open ${this.name}`);
    close = () => calls.push(`close ${this.name}`);
  }
  const bean = (id: string, more = '') =>
    `<bean id="${id}" class="Part" init-method="open" destroy-method="close" ${more}><property name="name" value="${id}"/></bean>`;
  const routes = `<beans>${bean('a', 'depends-on="c, b"')}${bean('b')}${bean('c')}</beans>`;
  await (await startEngine(routes, { classes: { Part } })).engine.stop();
  expect(calls).toEqual(['open c', 'open b', 'open a', 'close a', 'close b', 'close c']);
});

test('a parser that would have decrypted properties is warned of', async () => {
  const { logs } = await loadEngine('<propertyPlaceholder id="properties" propertiesParserRef="jasypt"/>');
  expect(logs).toMatchObject([{ level: 'warn', message: expect.stringContaining('never decrypted') }]);
});

test("Spring's c: attributes are constructor arguments", async () => {
  class Pair {
    process: () => void;
    constructor(first: string, second: (value: string) => void) {
      this.process = () => second(first);
    }
  }
  const { engine, bodies } = await startEngine(
    `<beans xmlns:c="http://www.springframework.org/schema/c">
      <bean id="pair" class="Pair" c:_1-ref="seen" c:_0="left"/>
      <camelContext>${inRoute('<process ref="pair"/>')}</camelContext>
    </beans>`,
    { classes: { Pair } },
  );
  await engine.send('direct:in');
  expect(bodies).toEqual(['left']);
});

test.each([
  ['delayer', `<camelContext delayer="100">${inRoute(SEEN + SEEN)}</camelContext>`, [0, 2, 4]],
  [
    'maximumRequestsPerPeriod',
    inRoute(`<throttle maximumRequestsPerPeriod="1" timePeriodMillis="200"/>${SEEN}`),
    [1, 1, 2],
  ],
])('%s holds messages back', async (_, routes, expected) => {
  const { scheduler, advance } = virtualClock();
  const { engine, bodies } = await startEngine(routes, { scheduler });
  const sent = Promise.all([engine.send('direct:in', 'a'), engine.send('direct:in', 'b')]);
  const counts = [];
  for (const time of [0, 100, 100]) counts.push(await advance(time).then(() => bodies.length));
  await sent;
  expect(counts).toEqual(expected);
});
