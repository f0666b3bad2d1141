import { encodeText } from '../../src/base/charset';
import { loadError, startEngine } from '../support/engine';
import { scratch } from '../support/folders';

const route = (uri: string) => `<route><from uri="direct:in"/><to uri="validator:${uri}"/></route>`;
const schema = (content: string) =>
  `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns="urn:o" targetNamespace="urn:o" elementFormDefault="qualified">
${content}</xs:schema>`;

const files = {
  'xsd/order.xsd': schema(`<xs:include schemaLocation="parts/line.xsd"/>
    <xs:element name="order"><xs:complexType><xs:sequence>
      <xs:element name="line" type="line" maxOccurs="unbounded"/>
    </xs:sequence></xs:complexType></xs:element>`),
  'xsd/parts/line.xsd': encodeText(
    `<?xml version="1.0" encoding="windows-1252"?>${schema(`<xs:complexType name="line"><xs:simpleContent>
      <xs:extension base="xs:positiveInteger"><xs:attribute name="unit" fixed="€"/></xs:extension>
    </xs:simpleContent></xs:complexType>`)}`,
    'windows-1252',
  ),
  'dtd/order.dtd': '<!ENTITY % lines SYSTEM "lines.ent">%lines;<!ELEMENT order (line+)><!ENTITY three "3">',
  'dtd/lines.ent': '<!ELEMENT line (#PCDATA)><!ATTLIST line sku CDATA #REQUIRED>',
};

async function start(uri: string) {
  const { engine } = await startEngine(route(uri), { files });
  return (body: unknown, headers = {}) => engine.request('direct:in', body, headers).catch((error) => error);
}

const places = (error: { violations: { line: number; column: number }[] }) =>
  error.violations.map(({ line, column }) => `${line}:${column}`);

test('against an XML Schema, every violation has its line', async () => {
  const validate = await start('xsd/order.xsd');
  const valid = '<!DOCTYPE order SYSTEM "order.dtd"><order xmlns="urn:o"><line unit="€">&three;</line></order>';
  expect(await validate(valid)).toBe(valid);

  const error = await validate(
    '<!DOCTYPE order [\n]>\n<order\n xmlns="urn:o"><line>1</line>\n<line>0</line>\n  <line>x</line></order>',
  );
  expect(error.javaClass).toMatch(/SchemaValidationException$/);
  expect(error.message).toMatch(
    /^not valid against xsd\/order.xsd:\n {2}line 5, column 1: .*'0'.*\n {2}line 6, column 3: .*'x'/,
  );

  const long = `<o:order xmlns:o="urn:o">${'\n<o:line>1</o:line>'.repeat(70_000)}\n<o:line unit="$">1</o:line></o:order>`;
  expect(places(await validate(Buffer.from(long)))).toEqual(['70002:1']);

  expect((await validate('<order>')).message).toContain('line 1, column 8: the document ends before </order>');
  expect((await validate('')).javaClass).toMatch(/SchemaValidationException$/);
  expect((await validate(null)).message).toBe('there is no body to validate');
});

test('against a DTD with modules', async () => {
  const validate = await start('dtd/order.dtd');
  expect(await validate('<order>\n<line sku="1"/></order>')).toBe('<order>\n<line sku="1"/></order>');
  const error = await validate('<order>\n<line/>\n<note/></order>');
  expect(places(error)).toEqual(['1:1', '2:1', '3:1']);
  expect(error.message).toContain('does not carry attribute sku');
});

test('a header can be validated, and may be missing', async () => {
  const validate = await start('dtd/order.dtd?headerName=doc&amp;failOnNullHeader=false');
  expect(await validate('not XML')).toBe('not XML');
  expect(places(await validate('not XML', { doc: '<order/>' }))).toEqual(['1:1']);
});

test.each([
  [schema('<xs:element name="a" type="nope"/>'), /a.xsd:2: .*nope/],
  [schema('<xs:element>'), /a.xsd:2: .*mismatch/],
  [schema('<xs:import namespace="urn:x" schemaLocation="http://example.org/x.xsd"/>'), /put a copy at .*dtd\/x.xsd/],
  [
    schema(`<xs:include schemaLocation="${scratch({ 'x.xsd': schema('') })}/x.xsd"/>`),
    /nothing is read from elsewhere/,
  ],
])('a schema that cannot be used is refused at load (%#)', async (text, message) => {
  expect(await loadError(route('a.xsd'), { files: { 'a.xsd': text } })).toMatch(message);
});
