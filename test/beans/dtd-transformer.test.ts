import fs from 'node:fs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { encodeText } from '../../src/base/charset';
import { EncodedContent } from '../../src/engine/message/content';
import { loadError, startEngine } from '../support/engine';
import { listFiles, readFiles } from '../support/folders';
import { until } from '../support/wait';

const DTD = { 'dtd/core.dtd': '<!ENTITY firm "Nordlicht"><!ATTLIST order currency CDATA "EUR">' };
const project = (steps: string, properties = '', from = 'file:in?moveFailed=failed') =>
  `<beans><bean id="fix" class="de.example.xslt.DtdTransformer">${properties}</bean>
     <camelContext><route><from uri="${from}"/><bean ref="fix"/>${steps}</route></camelContext></beans>`;
const order = (id: string, content = 'Käse &firm;', charset = 'ISO-8859-1') =>
  encodeText(
    `<?xml version="1.0" encoding="${charset}"?>\r\n<!DOCTYPE order SYSTEM "${id}">\r\n<order>${content}</order>`,
    charset,
  );

test('only the id changes, in small and large files of any encoding', async () => {
  const inputs: Record<string, [string, string]> = {
    'latin1.xml': ['ä', 'ISO-8859-1'],
    'utf16.xml': ['ä', 'UTF-16'],
    'large.xml': ['<l>ä</l>'.repeat(50_000), 'UTF-8'],
  };
  const files = Object.fromEntries(
    Object.entries(inputs).map(([name, rest]) => [`in/${name}`, order('C:\\x\\core.dtd', ...rest)]),
  );
  const { folder } = await startEngine(project('<to uri="file:out"/>'), { files: { ...DTD, ...files } });
  await until(() => listFiles(folder, 'in/.camel').length === 3);
  const uri = pathToFileURL(`${folder}/dtd/core.dtd`).href;
  for (const [name, rest] of Object.entries(inputs)) {
    expect(fs.readFileSync(`${folder}/out/${name}`).equals(order(uri, ...rest))).toBe(true);
  }
});

test('bad files fail with their cause and keep their bytes, while good ones reach the outbox', async () => {
  const bad = {
    'empty.xml': Buffer.alloc(0),
    'cut.xml': order('core.dtd').subarray(0, -5),
    'new.xml': order('http://example.org/new.dtd'),
  };
  const { folder, logs } = await startEngine(project('<to uri="xslt:show.xsl"/><to uri="file:out"/>'), {
    files: {
      ...DTD,
      ...Object.fromEntries(Object.entries(bad).map(([name, bytes]) => [`in/${name}`, bytes])),
      'in/good.xml': order('../gone/core.dtd'),
      'show.xsl': `<xsl:transform version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><xsl:output method="text"/>
        <xsl:template match="order"><xsl:value-of select="concat(., ' ', @currency)"/></xsl:template></xsl:transform>`,
    },
  });
  await until(() => listFiles(folder, 'in/failed').length === 3 && listFiles(folder, 'in/.camel').length === 1);
  expect(readFiles(folder, 'out')).toEqual({ 'good.xml': 'Käse Nordlicht EUR' });
  for (const [name, bytes] of Object.entries(bad))
    expect(fs.readFileSync(`${folder}/in/failed/${name}`)).toEqual(bytes);
  const said = () => logs.map(({ message }) => message).join('\n');
  await until(() => ['empty.xml', 'cut.xml', 'new.xml'].every((name) => said().includes(name)));
  expect(said()).toMatch(/empty.xml:1:1: the document is empty/);
  expect(said()).toMatch(/cut.xml:3:\d+: the document ends before <\/order>/);
  expect(said()).toContain(`put a copy at ${folder}/dtd/new.dtd`);
});

test('a large body may be read in pieces that end anywhere in its prolog', async () => {
  const content = '<l/>'.repeat(70_000);
  const bytes = order('core.dtd', content);
  class Trickle extends EncodedContent {
    stream() {
      const head = Array.from(bytes.subarray(0, 300), (byte) => Buffer.of(byte));
      return Readable.from([...head, bytes.subarray(300)]);
    }
  }
  const { engine, folder } = await startEngine(project('<to uri="bean:drain"/>', '', 'direct:in'), {
    files: DTD,
    beans: { drain: (stream: Readable) => buffer(stream) },
  });
  const expected = order(pathToFileURL(`${folder}/dtd/core.dtd`).href, content);
  expect(expected.equals(await engine.request('direct:in', new Trickle(bytes, undefined)))).toBe(true);
});

test('documents that begin almost alike each get their own DTD', async () => {
  const { engine, folder } = await startEngine(project('', '', 'direct:in'), {
    files: { ...DTD, 'dtd/core.dtd2': '' },
  });
  for (const name of ['core.dtd', 'core.dtd', 'core.dtd2', 'core.dtd']) {
    const expected = order(pathToFileURL(`${folder}/dtd/${name}`).href, 'x').toString();
    expect(String(await engine.request('direct:in', order(name, 'x')))).toBe(expected);
  }
});

test('takes its settings as bean properties, and gives text for text', async () => {
  const properties = '<property name="dtd" value="core.dtd"/><property name="addMissing" value="true"/>';
  const { engine, folder } = await startEngine(project('', properties, 'direct:in'), { files: DTD });
  expect(await engine.request('direct:in', '<order/>')).toBe(
    `<!DOCTYPE order SYSTEM "${pathToFileURL(folder)}/dtd/core.dtd"><order/>`,
  );
});

test.each([
  ['<property name="dtd" value="cor.dtd"/>', 'is it core.dtd?'],
  ['<property name="addMissing" value="true"/>', 'addMissing needs dtd or publicId'],
  ['<property name="strip" value="true"/><property name="dtd" value="core.dtd"/>', 'strip cannot go with'],
  ['<property name="publicId" value="a&quot;b"/>', 'a public id cannot hold'],
])('%s is refused at load', async (properties, message) => {
  expect(await loadError(project('', properties), { files: DTD })).toContain(message);
});
