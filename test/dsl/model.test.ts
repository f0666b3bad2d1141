import { from } from '../../src';
import { inspectProject } from '../../src/project/load';
import { startEngine } from '../support/engine';
import { scratch } from '../support/folders';

/** The model without its source positions. */
async function modelOf(routes: unknown, files = {}) {
  const { model, problems } = await inspectProject({ folder: scratch(files), routes: routes as string });
  expect(problems).toEqual([]);
  const definitions = model.scopes.flatMap((scope) => scope.definitions).filter(({ name }) => name !== 'camelContext');
  return JSON.parse(JSON.stringify(definitions, (key, value) => (key === 'source' ? undefined : value)));
}

const xml = `
  <route id="orders">
    <from uri="file:in?moveFailed=bad"/>
    <onException>
      <exception>java.io.IOException</exception>
      <redeliveryPolicy maximumRedeliveries="2"/>
      <handled><constant>true</constant></handled>
      <to uri="log:failed"/>
    </onException>
    <setHeader name="kind"><constant>007</constant></setHeader>
    <split streaming="true">
      <tokenize token=","/>
      <choice>
        <when><simple>\${body} == 'rush'</simple><log message="rush"/></when>
        <otherwise><stop/></otherwise>
      </choice>
    </split>
    <to uri="log:out" pattern="InOut"/>
  </route>`;

const yaml = `
- route:
    id: orders
    from:
      uri: file:in
      parameters: { moveFailed: bad }
      steps:
        - onException:
            exception: [java.io.IOException]
            redeliveryPolicy: { maximumRedeliveries: 2 }
            handled: { constant: true }
            steps: [to: 'log:failed']
        - setHeader: { name: kind, expression: { constant: { expression: 007 } } }
        - split:
            streaming: true
            tokenize: { token: ',' }
            steps:
              - choice:
                  when:
                    - simple: \${body} == 'rush'
                      steps: [log: rush]
                  otherwise:
                    steps: [stop]
        - to: { uri: 'log:out', pattern: InOut }
`;

const built = from('file:in?moveFailed=bad', { id: 'orders' })
  .onException({
    exception: 'java.io.IOException',
    redeliveryPolicy: { maximumRedeliveries: 2 },
    handled: { constant: true },
    steps: (failed) => failed.to('log:failed'),
  })
  .setHeader({ name: 'kind', constant: '007' })
  .split({
    streaming: true,
    tokenize: { token: ',' },
    steps: (part) =>
      part.choice({
        when: [{ simple: "${body} == 'rush'", steps: (rush) => rush.log('rush') }],
        otherwise: { steps: (other) => other.stop() },
      }),
  })
  .to('log:out', { pattern: 'InOut' });

describe('one route gives one model', () => {
  let expected;
  beforeAll(async () => {
    expected = await modelOf('a.xml', { 'a.xml': xml.trim() });
    expect(expected[0].options.steps.map(({ name }) => name)).toEqual(['setHeader', 'split', 'to']);
  });

  const camel2 = xml
    .replace('name="kind"', 'headerName="kind"')
    .replace('<to uri="log:out" pattern="InOut"/>', '<inOut uri="log:out"/>');
  const kebab = yaml.replace(/setHeader|onException|redeliveryPolicy|maximumRedeliveries/g, (name) =>
    name.replace(/[A-Z]/, (big) => `-${big.toLowerCase()}`),
  );
  const context = `<camelContext xmlns="http://camel.apache.org/schema/spring">${xml}</camelContext>`;

  test.each([
    ['routes', 'a.xml', `<routes xmlns="http://camel.apache.org/schema/xml-io">${xml}</routes>`],
    ['a camelContext', 'a.xml', context],
    ['Spring', 'a.xml', `<beans xmlns="http://www.springframework.org/schema/beans">${context}</beans>`],
    ['Blueprint', 'a.xml', `<blueprint xmlns="http://www.osgi.org/xmlns/blueprint/v1.0.0">${context}</blueprint>`],
    ["Camel 2's spelling", 'a.xml', `<routes>${camel2}</routes>`],
    ['XML in UTF-16 with CRLF', 'a.xml', Buffer.from(`\ufeff${context.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['YAML', 'a.yaml', yaml],
    ['YAML in kebab case', 'a.yaml', kebab],
    ['YAML in UTF-16 with CRLF', 'a.yaml', Buffer.from(`\ufeff${yaml.replaceAll('\n', '\r\n')}`, 'utf16le')],
    [
      'an Integration resource',
      'a.yaml',
      `apiVersion: camel.apache.org/v1\nkind: Integration\nspec:\n  flows:${yaml.replaceAll('\n', '\n    ')}`,
    ],
  ])('in %s', async (_, name, text) => {
    expect(await modelOf(name, { [name]: text })).toEqual(expected);
  });

  test('in the builder', async () => {
    expect(await modelOf(built)).toEqual(expected);
  });
});

test('the builder takes functions as expressions, processors and beans', async () => {
  const routes = from('direct:in')
    .setHeader((exchange) => exchange.text().length, { name: 'length' })
    .filter((exchange) => exchange.header('length') === 4, { steps: (long) => long.bean((body) => `${body}!`) })
    .bean({ ref: { transform: (body) => body.toUpperCase() } })
    .process((exchange) => void (exchange.body = `<${exchange.body}>`));
  const { engine } = await startEngine('', { routes });
  expect([await engine.request('direct:in', 'bolt'), await engine.request('direct:in', 'nut')]).toEqual([
    '<BOLT!>',
    '<NUT>',
  ]);
});

test("a builder's mistake is reported where it was written", async () => {
  await expect(startEngine('', { routes: from('direct:in').to('nowhere:x') })).rejects.toThrow(
    /model\.test\.ts:\d+:\d+: error: unknown component/,
  );
});

describe('a project of several files', () => {
  test('imports, route contexts and named endpoints; each file counts once', async () => {
    const files = {
      'routes/parts/shared.xml': `<beans><routeContext id="shared"><route><from ref="entry"/><throwException exceptionType="X"/></route></routeContext></beans>`,
    };
    const routes = `
      <beans>
        <import resource="parts/shared.xml"/>
        <camelContext>
          <routeContextRef ref="shared"/>
          <endpoint id="entry" uri="direct:in"/>
          <onException><exception>X</exception><handled><constant>true</constant></handled><setBody><constant>covered</constant></setBody></onException>
        </camelContext>
      </beans>`;
    const { engine } = await startEngine(routes, { files });
    expect(await engine.request('direct:in')).toBe('covered');
  });

  test('route templates', async () => {
    const routes = `
- routeTemplate:
    id: greet
    parameters: [{ name: who }, { name: greeting, defaultValue: Hello }]
    from: { uri: 'direct:{{who}}', steps: [setBody: { constant: '{{greeting}} {{who}}' }] }
- templatedRoute: { routeTemplateRef: greet, routeId: north, parameters: [{ name: who, value: north }] }`;
    const files = {
      'routes/more.xml': `<templatedRoutes><templatedRoute routeTemplateRef="greet">
        <parameter name="who" value="south"/><parameter name="greeting" value="Moin"/></templatedRoute></templatedRoutes>`,
    };
    const { engine } = await startEngine(routes, { files });
    expect([await engine.request('direct:north'), await engine.request('direct:south')]).toEqual([
      'Hello north',
      'Moin south',
    ]);
    await expect(startEngine(routes.replace('name: who, value', 'name: whom, value'))).rejects.toThrow(
      'needs the parameter who',
    );
  });

  test('route configurations cover the routes that ask for them, and a nameless one the rest', async () => {
    const handler = (word) =>
      `onException: [onException: { exception: X, handled: { constant: true }, steps: [setBody: { constant: ${word} }] }]`;
    const failing = (name, extra = '') =>
      `- route: { ${extra} from: { uri: 'direct:${name}', steps: [throwException: { exceptionType: X }] } }`;
    const files = {
      'routes/errors.yaml': `- routeConfiguration: { id: strict, ${handler('strict')} }\n- routeConfiguration: { ${handler('usual')} }`,
    };
    const { engine } = await startEngine(`${failing('a', 'routeConfigurationId: str*,')}\n${failing('b')}`, { files });
    expect([await engine.request('direct:a'), await engine.request('direct:b')]).toEqual(['strict', 'usual']);
  });

  test('a precondition leaves a route out, and disabled a step', async () => {
    const routes = `
      <route precondition="'{{mode}}' == 'live'"><from uri="direct:live"/></route>
      <route id="kept"><from uri="direct:in"/><to uri="nowhere:x" disabled="true"/></route>`;
    const { engine } = await startEngine(routes, { properties: { mode: 'test' } });
    expect(engine.routes).toEqual([{ id: 'kept', state: 'running' }]);
  });
});
