import { loadError, startEngine } from '../support/engine';

const ORDER =
  '<order id="9007199254740993" total="10.50"><item qty="2">bolt &amp; nut</item><item qty="40">pin</item></order>';
const route = (steps: string) => `<route xmlns:o="urn:o"><from uri="direct:in"/>${steps}</route>`;
const xpath = (text: string, type?: string) =>
  `<setBody><xpath${type ? ` resultType="${type}"` : ''}>${text}</xpath></setBody>`;

async function run(steps: string, body: unknown = ORDER) {
  const { engine, bodies } = await startEngine(route(steps), { files: { 'application.properties': 'unit=kg' } });
  await engine.send('direct:in', body, { wanted: 'pin', least: 10 });
  return bodies;
}

test.each([
  ['//item', 'String', 'bolt & nut'],
  ['count(//item)', 'java.lang.Integer', 2],
  ['/order/@total', 'int', 10],
  ['/order/@id', 'Long', 9007199254740993n],
  ['/order/@none', 'Integer', null],
  ['/order/@total', 'Double', 10.5],
  ['/order/none', 'Boolean', false],
  ['//item', 'org.w3c.dom.Node', '<item qty="2">bolt &amp; nut</item>'],
  ['//item[. = $wanted and @qty > $least]/@qty', 'String', '40'],
  ["concat(in:header('wanted'), $unset, function:properties('unit'))", 'String', 'pinkg'],
  ["//item[. = function:simple('${header.wanted}')]/@qty", 'String', '40'],
])('%s as %s', async (text, type, expected) => {
  expect(await run(`${xpath(text, type)}<to uri="bean:seen"/>`)).toEqual([expected]);
});

test('numbers print as on Java', async () => {
  const printed = '<setBody><simple>[${body}]</simple></setBody><to uri="bean:seen"/>';
  expect(await run(xpath('/order/@total', 'java.math.BigDecimal') + printed)).toEqual(['[10.50]']);
  expect(await run(xpath('sum(//@qty)', 'Double') + printed)).toEqual(['[42.0]']);
});

test('parts print as the JDK prints them', async () => {
  const body = `<all xmlns="urn:d" xmlns:p="urn:p" xmlns:x="urn:x"><one z="1" id="2"><x:tag k="1"/></one>
    <p:two z="1" x:a="2" xmlns:own="urn:own" b="3"><in x:q="1" a="2"/></p:two></all>`;
  expect(await run('<split><xpath>/*/*</xpath><to uri="bean:seen"/></split>', body)).toEqual([
    '<one id="2" z="1" xmlns="urn:d"><x:tag k="1" xmlns:x="urn:x"/></one>',
    '<p:two xmlns:own="urn:own" b="3" xmlns:x="urn:x" x:a="2" z="1" xmlns:p="urn:p"><in a="2" x:q="1" xmlns="urn:d"/></p:two>',
  ]);
});

test('a part keeps the prefix that its xsi:type needs', async () => {
  const body = '<all xmlns:t="urn:t" xmlns:i="http://www.w3.org/2001/XMLSchema-instance"><one i:type="t:Rush"/></all>';
  expect((await run('<split><xpath>/*/*</xpath><to uri="bean:seen"/></split>', body))[0]).toContain('xmlns:t="urn:t"');
});

test('an expression that needs no document leaves the body unparsed', async () => {
  expect(await run(`${xpath("$wanted = 'pin'", 'Boolean')}<to uri="bean:seen"/>`, 'not XML')).toEqual([true]);
});

test('a part of a split is the root of its own document', async () => {
  const steps = `<split><xpath>/order/item</xpath>${xpath("concat(/item/@qty, ':', count(//item))", 'String')}<to uri="bean:seen"/></split>`;
  expect(await run(steps)).toEqual(['2:1', '40:1']);
});

test('a part declares the prefixes that it uses, where it uses them', async () => {
  const body = '<p:all xmlns:p="urn:o" xmlns:x="urn:x" xmlns:unused="urn:u"><p:one><x:tag/></p:one></p:all>';
  expect(await run('<split><xpath>//o:one</xpath><to uri="bean:seen"/></split>', body)).toEqual([
    '<p:one xmlns:p="urn:o"><x:tag xmlns:x="urn:x"/></p:one>',
  ]);
});

test('says what to do about a value that is no node list, and a missing body', async () => {
  await expect(run(xpath('count(//item)'))).rejects.toThrow('add resultType="Double"');
  await expect(run(xpath('/order'), null)).rejects.toThrow('the body is not set');
});

test.each([
  [xpath('/order['), 'main.xml:1'],
  [xpath('/p:order'), 'prefix'],
  [xpath('/order', 'Strng'), 'did you mean String?'],
  [xpath('function:simple(/order/@formula)'), 'not a value from the message'],
  [xpath("function:properties('none')"), 'the property none is not set'],
])('%s is refused at load', async (steps, message) => {
  expect(await loadError(route(steps))).toContain(message);
});
