import { loadError, startEngine } from '../support/engine';

const properties = [
  'shop = Quay Tools',
  'greeting=Welcome to {{shop}}',
  'key=shop',
  'on=true',
  'loop={{loop}}',
  'city=Görlitz',
].join('\r\n');

async function resolve(text: string, options = {}) {
  const routes = `<route><from uri="direct:in"/><setBody><constant>${text}</constant></setBody></route>`;
  const { engine } = await startEngine(routes, { files: { 'application.properties': properties }, ...options });
  return engine.request('direct:in');
}

afterEach(() => delete process.env.SHOP_REGION);

test.each([
  ['{{shop}}', 'Quay Tools'],
  ['{{greeting}}!', 'Welcome to Quay Tools!'],
  ['{{{{key}}}}', 'Quay Tools'],
  ['{{none:a:b}}', 'a:b'],
  ['[{{none:}}]', '[]'],
  ['{{none:{{shop}}}}', 'Quay Tools'],
  ['[{{?none}}]', '[]'],
  ['{{!on}}', 'false'],
  ['{{greeting?nested=false}}', 'Welcome to {{shop}}'],
  ['\\{{shop\\}}', '{{shop}}'],
  ['{"a":{"b":1}}', '{"a":{"b":1}}'],
  ['{{env:SHOP_REGION:north}}', 'north'],
])('%s is %s', async (text, expected) => {
  expect(await resolve(text)).toBe(expected);
});

test('the host comes before the environment, and that before files', async () => {
  const files = { 'application.properties': 'shop.region=file' };
  expect(await resolve('{{shop.region}}', { files })).toBe('file');
  process.env.SHOP_REGION = 'environment';
  expect(await resolve('{{shop.region}}', { files })).toBe('environment');
  expect(await resolve('{{shop.region}}', { files, properties: { 'shop.region': 'host' } })).toBe('host');
});

test.each([
  ['windows-1252', Buffer.from(properties, 'latin1')],
  ['UTF-16', Buffer.from(`\ufeff${properties}`, 'utf16le')],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${properties}`)],
])('reads properties saved as %s', async (_, bytes) => {
  expect(await resolve('{{shop}} {{city}}', { files: { 'application.properties': bytes } })).toBe('Quay Tools Görlitz');
});

test('refuses a property that refers to itself', async () => {
  await expect(resolve('{{loop}}')).rejects.toThrow('loop refers to itself');
});

test('a value stays within its option, and an optional one takes the option away', async () => {
  const routes = '<route><from uri="direct:in"/><to uri="{{target}}?marker={{marker}}&amp;level={{?level}}"/></route>';
  const { engine, logs } = await startEngine(routes, {
    properties: { target: 'log:a?plain=true', marker: 'a&level=OFF+%41' },
  });
  await engine.send('direct:in', 'hello');
  expect(logs).toEqual([
    { level: 'info', message: 'hello', fields: expect.objectContaining({ marker: 'a&level=OFF+%41' }) },
  ]);
});

test("reads Spring's, Blueprint's and Camel's sources", async () => {
  const routes = `
    <beans xmlns:cm="urn:cm" xmlns:context="urn:context">
      <cm:property-placeholder persistent-id="shop">
        <cm:default-properties><cm:property name="a" value="default"/><cm:property name="b" value="default"/></cm:default-properties>
      </cm:property-placeholder>
      <context:property-placeholder location="classpath:c.properties"/>
      <bean class="org.apache.camel.spring.spi.BridgePropertyPlaceholderConfigurer"><property name="location" value="d.properties"/></bean>
      <camelContext>
        <propertyPlaceholder id="properties" location="file:e.properties,none.properties;optional=true"/>
        <route><from uri="direct:in"/><setBody><constant>{{a}} {{b}} {{c}} {{d}} {{e}}</constant></setBody></route>
      </camelContext>
    </beans>`;
  const files = { 'etc/shop.cfg': 'b=2', 'c.properties': 'c=3', 'd.properties': 'd=4', 'e.properties': 'e=5' };
  const { engine } = await startEngine(routes, { files });
  expect(await engine.request('direct:in')).toBe('default 2 3 4 5');
  expect(await loadError(routes)).toContain('the file classpath:c.properties was not found');
});
