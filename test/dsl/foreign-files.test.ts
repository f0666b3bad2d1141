import { loadEngine, loadError, startEngine } from '../support/engine';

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
