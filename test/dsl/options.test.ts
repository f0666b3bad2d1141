// An option works, is refused at load, or gets a notice.
import { loadEngine, loadError, startEngine } from '../support/engine';
import { CHECK, failure, HANDLED, route, SEEN, setBody, start } from '../steps/support';

const inRoute = (steps: string) => route('direct:in', steps);

test.each([
  ['library', inRoute('<marshal><json library="Gson"/></marshal>')],
  ['library', inRoute('<marshal><yaml library="SnakeYAML"/></marshal>')],
  ['resultType', inRoute(`<split><tokenize token="," resultType="String"/>${SEEN}</split>`)],
  ['resultType', inRoute(`<split><xtokenize resultType="String">//a</xtokenize>${SEEN}</split>`)],
  ['component', '<restConfiguration component="jetty"/>'],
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
