import fs from 'node:fs';
import { encodeText } from '../../src/base/charset';
import { DataError, OutageError } from '../../src/base/errors';
import { WorkerPool } from '../../src/components/xml-workers/pool';
import { TreeResult } from '../../src/components/xslt/results';
import { loadError, startEngine } from '../support/engine';
import { listFiles, scratch, writeFiles } from '../support/folders';
import { until } from '../support/wait';

const sheet = (top: string, version = '1.0') =>
  `<xsl:stylesheet version="${version}" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:f="urn:firm"
     exclude-result-prefixes="f">\n${top}</xsl:stylesheet>`;
const BARE = '<xsl:output omit-xml-declaration="yes"/>';
const onRoot = (content: string, top = BARE) => sheet(`${top}<xsl:template match="/">${content}</xsl:template>`);
const value = (select: string) => `<xsl:value-of select="${select}"/>`;
const route = (...uris: string[]) =>
  `<route><from uri="direct:in"/>${uris.map((uri) => `<to uri="${uri.replaceAll('&', '&amp;')}"/>`).join('')}</route>`;
const ALWAYS_ON_THREADS = { 'application.properties': 'guanaco.workers.minSize=0' };

async function start(uri: string, files: Record<string, string | Uint8Array>, beans = {}) {
  const started = await startEngine(route(uri), { files, beans });
  const run = (body: unknown, headers = {}) => started.engine.request('direct:in', body, headers).then(String);
  return { ...started, run };
}

let jobs: jest.SpyInstance;
beforeEach(() => (jobs = jest.spyOn(WorkerPool.prototype, 'run')));
afterEach(() => jest.restoreAllMocks());

describe.each([
  ['here', 'xslt:x/a.xsl', {}],
  ['on a thread', 'xslt:x/a.xsl', ALWAYS_ON_THREADS],
  ['by xslt-processor', 'xslt:x/a.xsl?engine=xslt-processor', {}],
  ['by SaxonJS', 'xslt-saxon:x/a.xsl', {}],
])('transformed %s', (where, uri, settings) => {
  test('with DTDs, includes, parameters, documents and messages; bad input is refused', async () => {
    const outside = `${scratch({ 'secret.xml': '<s>secret</s>' })}/secret.xml`;
    const { run, logs } = await start(uri, {
      ...settings,
      'dtd/a.dtd': '<!ENTITY firm "Nordlicht"><!ATTLIST a vat CDATA "19">',
      'x/b.xsl': `<!DOCTYPE xsl:stylesheet [<!ENTITY own "€">]>${sheet('<xsl:template name="b"><b>&own;</b></xsl:template>')}`,
      'x/c.xml': '<c>table</c>',
      'x/a.xsl': onRoot(
        `<xsl:message>seen</xsl:message><xsl:if test="a/@stop"><xsl:message terminate="yes">stopped</xsl:message></xsl:if>
         <o>${value("concat(a, '|', a/@vat, '|', $region, '|', document($table))")}<xsl:call-template name="b"/></o>`,
        `<xsl:include href="b.xsl"/>${BARE}<xsl:param name="region"/><xsl:param name="table"/>`,
      ),
    });
    const headers = { region: 'north', table: 'c.xml' };
    const input = encodeText(
      '<?xml version="1.0" encoding="ISO-8859-1"?><!DOCTYPE a SYSTEM "/x/a.dtd"><a>ä &firm;</a>',
      'latin1',
    );
    expect(await run(input, headers)).toBe('<o>ä Nordlicht|19|north|table<b>€</b></o>');
    expect(logs.some(({ message }) => message.endsWith('seen'))).toBe(true);
    expect(jobs.mock.calls.length > 0).toBe(where !== 'here');

    const truncated = await run('<a>\n<b>', headers).catch((error) => error);
    expect(truncated).toBeInstanceOf(DataError);
    expect(truncated.message).toContain('line 2, column 4: the document ends before </b>');
    await expect(run('<a stop="1"/>', headers)).rejects.toThrow(DataError);
    await expect(run('<a/>', { ...headers, table: outside })).rejects.toThrow(
      /reads only inside|not a file in the project/,
    );
  });

  test('an included module that is edited later does not change the stylesheet that was loaded', async () => {
    const included = (text: string) => ({ 'x/b é.xsl': sheet(`<xsl:template name="b"><b>${text}</b></xsl:template>`) });
    const { run, folder } = await start(uri, {
      ...settings,
      ...included('loaded'),
      'x/a.xsl': onRoot('<xsl:call-template name="b"/>', `<xsl:include href="b é.xsl"/>${BARE}`),
    });
    writeFiles(folder, included('edited since'));
    expect(await run('<a/>')).toBe('<b>loaded</b>');
  });

  test('a stylesheet that is not well-formed is refused at load', async () => {
    const message = await loadError(route(uri), { files: { 'x/a.xsl': sheet('<xsl:template>') } });
    expect(message).toMatch(/a.xsl:3:\d+: .*expected <\/xsl:template>/);
  });
});

test('XSLT 2 needs Saxon, in any spelling', async () => {
  const files = {
    'a.xsl': sheet(`${BARE}<xsl:template match="/"><o>${value('upper-case(a)')}</o></xsl:template>`, '2.0'),
  };
  expect(await loadError(route('xslt:a.xsl'), { files })).toContain('xslt-saxon:');
  expect(await (await start('xslt:a.xsl?saxon=true', files)).run('<a>x</a>')).toBe('<o>X</o>');
  expect(
    await loadError(route('xslt-saxon:a.xsl'), { files: { 'a.xsl': files['a.xsl'].replace('upper', 'uper') } }),
  ).toContain('uper-case');
});

test('Saxon gets whole numbers as integers, and other parameters unchanged', async () => {
  const parameters = ['order', 'rate', 'limit', 'urgent', 'note'].map((name) => `<xsl:param name="${name}"/>`).join('');
  const all = value(
    '$order, $order instance of xs:integer, $rate * 2, $limit, not($urgent), string-to-codepoints($note)',
  );
  const template = `<xsl:template match="/" xmlns:xs="http://www.w3.org/2001/XMLSchema">${all}</xsl:template>`;
  const { run } = await start('xslt-saxon:a.xsl', { 'a.xsl': sheet(BARE + parameters + template, '3.0') });
  const headers = { order: 12345678, rate: 0.25, limit: Infinity, urgent: false, note: 'a\x1d' };
  expect(await run('<a/>', headers)).toBe('12345678 true 0.5 INF true 97 29');
});

test('what Saxon cannot honour is refused at load', async () => {
  const files = { 'a.xsl': onRoot('<o/>', '<xsl:output encoding="windows-1252"/>') };
  expect(await loadError(route('xslt-saxon:a.xsl'), { files })).toContain('windows-1252');
  expect(await loadError(route('xslt:a.xsl?saxon=true&engine=xslt-processor'), { files })).toContain('choose one');
});

test('the bytes match the declaration', async () => {
  const files = { 'a.xsl': onRoot('<o>ä€</o>', '<xsl:output encoding="ISO-8859-1"/>') };
  const { engine, folder } = await startEngine(route('xslt:a.xsl', 'file:out?fileName=o.xml'), { files });
  await engine.send('direct:in', '<a/>');
  expect(fs.readFileSync(`${folder}/out/o.xml`, 'latin1')).toBe(
    '<?xml version="1.0" encoding="ISO-8859-1"?><o>ä&#8364;</o>',
  );
});

test('parameters keep their type and their letter case', async () => {
  const parameters = ['flag', 'rate', 'region']
    .map((name) => `<xsl:param name="${name}" select="'default'"/>`)
    .join('');
  const { run } = await start('xslt:a.xsl', {
    'a.xsl': onRoot(value('concat(not($flag), $rate * 2, $region)'), BARE + parameters),
  });
  expect(await run('<a/>', { flag: false, rate: 4, REGION: 'north' })).toBe('true8default');
});

test('the host registers functions, which keep a transformation on the main thread', async () => {
  const beans = { xsltFunctions: { 'urn:firm': { gross: (net: number) => net * 2 } } };
  const { run } = await start('xslt:a.xsl', { ...ALWAYS_ON_THREADS, 'a.xsl': onRoot(value('f:gross(21)')) }, beans);
  expect(await run('<a/>')).toBe('42');
  expect(jobs).not.toHaveBeenCalled();
  await (await start('xslt:a.xsl', { ...ALWAYS_ON_THREADS, 'a.xsl': onRoot('<o/>') }, beans)).run('<a/>');
  expect(jobs).toHaveBeenCalled();
});

describe('options', () => {
  const NAME = { 'a.xsl': onRoot(`<o>${value('name(*)')}</o>`) };

  test('output', async () => {
    const kinds: unknown[] = [];
    const beans = { kind: (exchange: { body: object }) => void kinds.push(exchange.body.constructor.name) };
    for (const output of ['bytes', 'DOM']) {
      const { engine } = await startEngine(route(`xslt:a.xsl?output=${output}`, 'bean:kind'), { files: NAME, beans });
      expect(String(await engine.request('direct:in', '<a/>'))).toBe('<o>a</o>');
    }
    expect(kinds).toEqual(['Buffer', 'XmlNode']);
  });

  test('output=file writes inside the project only', async () => {
    const { run, folder } = await start('xslt:a.xsl?output=file', { ...NAME, 'out/old': '' });
    expect(await run('<a/>', { CamelXsltFileName: 'out/o.xml' })).toBe('<o>a</o>');
    expect(listFiles(folder, 'out')).toEqual(['o.xml', 'old']);
    await expect(run('<a/>')).rejects.toThrow('needs the header CamelXsltFileName');
    for (const name of ['../o.xml', 'missing/o.xml']) {
      await expect(run('<a/>', { CamelXsltFileName: name })).rejects.toThrow('in a folder of the project');
    }
  });

  test('deleteOutputFile', async () => {
    const { run, folder } = await start('xslt:a.xsl?output=file&deleteOutputFile=true', { ...NAME, 'out/old': '' });
    expect(await run('<a/>', { CamelXsltFileName: 'out/o.xml' })).toBe('<o>a</o>');
    await until(() => listFiles(folder, 'out').length === 1);
  });

  test('source and failOnNullBody', async () => {
    expect(await (await start('xslt:a.xsl?source=header:doc', NAME)).run('<a/>', { doc: '<h/>' })).toBe('<o>h</o>');
    await expect((await start('xslt:a.xsl', NAME)).run(null)).rejects.toThrow('nothing to transform');
    expect(await (await start('xslt:a.xsl?failOnNullBody=false', NAME)).run(null)).toBe('<o/>');
  });

  test.each([
    ['false', '<new/>'],
    ['true', '<old/>'],
  ])('contentCache=%s gives %s after an include has changed, also where threads are used', async (cache, expected) => {
    const files = { ...ALWAYS_ON_THREADS, 'a.xsl': sheet('<xsl:include href="b.xsl"/>'), 'b.xsl': onRoot('<old/>') };
    const { run, folder } = await start(`xslt:a.xsl?contentCache=${cache}`, files);
    writeFiles(folder, { 'b.xsl': onRoot('<new />') });
    expect(await run('<a/>')).toBe(expected);
  });

  test('a stylesheet from a header needs leave, and stays inside the project', async () => {
    const files = { ...NAME, 'b.xsl': onRoot('<b/>') };
    expect(await (await start('xslt:a.xsl', files)).run('<a/>', { CamelXsltResourceUri: 'b.xsl' })).toBe('<o>a</o>');
    const { run } = await start('xslt:a.xsl?allowTemplateFromHeader=true', files);
    expect(await run('<a/>', { CamelXsltResourceUri: 'classpath:b.xsl' })).toBe('<b/>');
    expect(await run('<a/>', { CamelXsltStylesheet: onRoot('<c/>') })).toBe('<c/>');
    await expect(run('<a/>', { CamelXsltResourceUri: `file:${scratch(files)}/b.xsl` })).rejects.toThrow(
      'not a file in the project',
    );
  });

  test('a stylesheet from a bean, but not from the web', async () => {
    const beans = { text: onRoot('<r/>'), sheets: { invoice: () => onRoot('<b/>') } };
    expect(await (await start('xslt:ref:text', {}, beans)).run('<a/>')).toBe('<r/>');
    expect(await (await start('xslt:bean:sheets.invoice', {}, beans)).run('<a/>')).toBe('<b/>');
    expect(await loadError(route('xslt:http://example.org/a.xsl'))).toContain('nothing is ever fetched');
  });
});

describe('a chain of transformations', () => {
  const COUNT = onRoot(value("concat(count(//*), ' ', count(//text()))"));

  test.each([
    ['plain', onRoot('<a><b/>x</a>'), '2 1', true],
    ['indented', onRoot('<a><b/></a>', '<xsl:output indent="yes"/>'), '2 2', false],
    ['unescaped', onRoot('<a><xsl:text disable-output-escaping="yes">&lt;b/></xsl:text></a>'), '2 0', false],
    ['text', onRoot('&lt;a/>', '<xsl:output method="text"/>'), '1 0', false],
  ])('a %s result reads the same each time', async (_, first, expected, passesTree) => {
    const trees = jest.spyOn(TreeResult.prototype, 'tree');
    const { engine } = await startEngine(route('xslt:a.xsl', 'xslt:b.xsl'), {
      files: { 'a.xsl': first, 'b.xsl': COUNT },
    });
    for (let run = 0; run < 3; run++) expect(String(await engine.request('direct:in', '<in/>'))).toBe(expected);
    expect(trees.mock.results.filter((result) => result.value !== undefined)).toHaveLength(passesTree ? 2 : 0);
  });
});

describe('worker threads', () => {
  const large = `<a>${'<l>ä</l>'.repeat(60_000)}</a>`;

  test('take a large document, and leave the sender its bytes', async () => {
    const { run } = await start('xslt:a.xsl', { 'a.xsl': onRoot('<xsl:copy-of select="."/>') });
    const bytes = Buffer.from(large);
    expect((await run(bytes)) === large).toBe(true);
    expect(bytes.toString() === large).toBe(true);
    expect(jobs).toHaveBeenCalledTimes(1);
  });

  test.each([
    ['', 8, false],
    ['parallelProcessing="true"', 0, false],
    ['parallelProcessing="true"', 8, true],
    ['', 400, true],
  ])('in a split %s, take small documents after runs of %i ms: %s', async (mode, milliseconds, expected) => {
    const routes = `<route><from uri="direct:in"/><split ${mode}><simple>\${body}</simple>
      <to uri="xslt:a.xsl"/><to uri="bean:seen"/></split></route>`;
    const { engine, bodies } = await startEngine(routes, { files: { 'a.xsl': onRoot(value('.')) } });
    let now = 0;
    jest.spyOn(performance, 'now').mockImplementation(() => (now += milliseconds));
    await engine.send('direct:in', ['<a>1</a>', '<a>2</a>', '<a>3</a>']);
    expect(bodies.sort()).toEqual(['1', '2', '3']);
    expect(jobs.mock.calls.length > 0).toBe(expected);
  });

  test('end with the engine, and the input counts as not handled', async () => {
    const { run, engine } = await start('xslt:a.xsl', {
      'a.xsl': onRoot(value('count(//l[following::l = position()])')),
    });
    const outcome = run(large).catch((error) => error);
    await until(() => jobs.mock.calls.length > 0);
    await engine.stop({ timeout: 0 });
    expect(await outcome).toBeInstanceOf(OutageError);
  });
});

test.each(['javax.xml.transform.TransformerException', 'org.xml.sax.SAXParseException'])(
  'malformed input is caught as %s',
  async (name) => {
    const { engine } = await startEngine(
      `<route><from uri="direct:in"/><doTry><to uri="xslt:a.xsl"/>
         <doCatch><exception>${name}</exception><setBody><simple>\${exception.message}</simple></setBody></doCatch>
       </doTry></route>`,
      { files: { 'a.xsl': '<a xsl:version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"/>' } },
    );
    expect(await engine.request('direct:in', '<order>')).toContain('the document ends before </order>');
  },
);
