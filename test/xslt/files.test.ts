import fs from 'node:fs';
import path from 'node:path';
import { compileXslt } from '../../src/xslt';
import { loadStylesheet } from '../../src/xslt/stylesheet';
import { runCli, startCli } from '../support/cli';
import { scratch, writeFiles } from '../support/folders';
import { LEAGUE, root, sheet, value, XSL } from './support';

const TEXT = '<xsl:output method="text"/>';
const team = (body: string, more = '') => `<xsl:template match="team" ${more}>${body}</xsl:template>`;

function project(files: Record<string, string>) {
  const folder = scratch(files);
  const load = () =>
    loadStylesheet({ file: path.join(folder, 'app/xslt/main.xsl') }, { projectFolder: path.join(folder, 'app') });
  return {
    folder,
    load,
    run: (input = LEAGUE) => load().toText(input, { file: path.join(folder, 'app/in/league.xml') }).content,
  };
}

describe('modules', () => {
  test('precedence beats priority, and apply-imports sees only what its own module imports', () => {
    const { folder, load, run } = project({
      'app/xslt/main.xsl': sheet(
        `<xsl:import href="first.xsl"/><xsl:import href="lib/second.xsl"/><xsl:include href="classpath:xslt/part.xsl"/>${TEXT}<xsl:variable name="v" select="'main'"/>`,
      ),
      'app/xslt/part.xsl': sheet(
        `${team('part <xsl:call-template name="below"/>')}<xsl:template name="below"><xsl:apply-imports/></xsl:template>`,
      ),
      'app/xslt/first.xsl': sheet(
        `${team('first ', 'priority="9"')}<xsl:variable name="v" select="'first'"/><xsl:output method="html"/>`,
      ),
      'app/xslt/lib/second.xsl': sheet(`<xsl:import href="third.xsl"/>${team('second <xsl:apply-imports/>')}`),
      'app/xslt/lib/third.xsl': sheet(team(`third ${value('$v')} <xsl:apply-imports/>`)),
    });
    expect(run('<team>-text</team>')).toBe('part second third main-text');
    expect(load().files.map((file) => path.relative(folder, file))).toEqual(
      ['main', 'first', 'lib/second', 'lib/third', 'part'].map((name) => `app/xslt/${name}.xsl`),
    );
  });

  test('a simplified stylesheet, and entities of its own', () => {
    const { run } = project({
      'app/xslt/main.xsl': `<!DOCTYPE a [<!ENTITY % names SYSTEM "names.ent">%names;]><a xsl:version="1.0" ${XSL}>${value('count(&all;)')}</a>`,
      'app/xslt/names.ent': '<!ENTITY all "//team | //player">',
    });
    expect(run()).toBe('<?xml version="1.0" encoding="UTF-8"?><a>6</a>');
  });

  test.each([
    ['<xsl:include href="loop.xsl"/>', /loop.xsl:2:\d+: main.xsl imports itself/],
    ['<xsl:import href="absent.xsl"/>', /main.xsl:2:\d+: cannot read .*absent.xsl: there is no such file/],
    ['<xsl:import href="../../outside.xsl"/>', /main.xsl:2:\d+: .*reads only inside/],
    ['<xsl:import href="http://sheets.invalid/a.xsl"/>', /main.xsl:2:\d+: .*nothing is fetched/],
  ])('%s is refused', (declaration, message) => {
    const { load } = project({
      'app/xslt/main.xsl': sheet(declaration),
      'app/xslt/loop.xsl': sheet('<xsl:import href="main.xsl"/>'),
      'outside.xsl': sheet(''),
    });
    expect(load).toThrow(message);
  });

  test('a catalog maps a URL to a local copy', () => {
    const { run } = project({
      'app/xslt/main.xsl': sheet('<xsl:import href="http://sheets.invalid/a.xsl"/>'),
      'app/lib/a.xsl': sheet(TEXT + root('local')),
      'app/dtd/catalog.xml':
        '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><rewriteURI uriStartString="http://sheets.invalid/" rewritePrefix="../lib/"/></catalog>',
    });
    expect(run()).toBe('local');
  });
});

describe('document()', () => {
  const reading = (select: string) =>
    project({
      'app/xslt/main.xsl': sheet(
        `${TEXT}<xsl:strip-space elements="*"/><t:table xmlns:t="urn:t">own</t:table>${root(value(select))}`,
      ),
      'app/xslt/towns.xml': '<!DOCTYPE towns SYSTEM "towns.dtd"><towns> <town code="h">Hull</town> </towns>',
      'app/xslt/towns.dtd': '<!ATTLIST town code ID #REQUIRED>',
      'app/in/towns.xml': '<towns>beside the input</towns>',
      'app/in/prying.xml': '<!DOCTYPE a [<!ENTITY e SYSTEM "../application.properties">]><a>&e;</a>',
      'app/application.properties': 'private',
      'outside.xml': '<a/>',
    });

  test.each([
    ["document('towns.xml')", 'Hull'],
    ["document('towns.xml', /)", 'beside the input'],
    ['document(/r/@href)', 'beside the input'],
    ["name(document('towns.xml#h'))", 'town'],
    ["document('')/*/*[local-name() = 'table']", 'own'],
    ["count(document('towns.xml') | document('./towns.xml') | document('league.xml', /) | /)", '2'],
    ["generate-id(document('towns.xml')) = string(generate-id(/))", 'false'],
  ])('%s', (select, expected) => {
    expect(reading(select).run('<r href="towns.xml"/>')).toBe(expected);
  });

  test.each([
    ['../../outside.xml', 'reads only inside'],
    ['link.xml', 'reads only inside'],
    ['prying.xml', 'is not in the DTD folder'],
    ['absent.xml', 'there is no such file'],
  ])('a message cannot reach %s', (href, message) => {
    const { folder, run } = reading('document(/r/@href)');
    fs.symlinkSync(path.join(folder, 'outside.xml'), path.join(folder, 'app/in/link.xml'));
    expect(() => run(`<r href="${href}"/>`)).toThrow(message);
  });

  test('every run gives the same order of documents, and sees a changed file', () => {
    const { folder, load } = reading("concat(name((document('towns.xml') | /)[1]/*), document('towns.xml'))");
    const stylesheet = load();
    expect([1, 2].map(() => stylesheet.toText('<r/>').content)).toEqual(['rHull', 'rHull']);
    writeFiles(folder, { 'app/xslt/towns.xml': '<towns>Leeds</towns>' });
    expect(stylesheet.toText('<r/>').content).toBe('rLeeds');
  });
});

describe('guanaco/xslt and guanaco xslt', () => {
  const folder = scratch({
    'towns.xsl':
      sheet(`<xsl:output method="text" encoding="ISO-8859-1"/><xsl:param name="town"/><xsl:param name="toString" select="'é'"/>
      ${root(`<xsl:message>counting</xsl:message>${value('concat(count(//team[@town = $town]), $toString)')}`)}`),
    'broken.xsl': sheet(root('<xsl:if/>')),
    'league.xml': LEAGUE,
    'cut.xml': LEAGUE.slice(0, 60),
  });

  test('compileXslt gives bytes, and rejects on failure', async () => {
    const stylesheet = await compileXslt(path.join(folder, 'towns.xsl'));
    expect(await stylesheet.transform(Buffer.from(LEAGUE), { params: { town: 'Hull' } })).toEqual(
      Buffer.from('2é', 'latin1'),
    );
    await expect(stylesheet.transform('<league>', { path: 'cut.xml' })).rejects.toThrow(/^cut.xml:1:/);
    await expect(compileXslt(path.join(folder, 'broken.xsl'))).rejects.toThrow('needs the attribute test');
  });

  test('the command reads a file or standard input', async () => {
    const expected = { code: 0, stdout: '1!', stderr: 'counting\n' };
    const args = ['xslt', '-p', 'town=Leeds', '--param', 'toString=!', 'towns.xsl'];
    expect(await runCli(folder, [...args, 'league.xml'])).toMatchObject(expected);
    const { child, ended } = startCli(folder, args);
    child.stdin.end(LEAGUE);
    expect(await ended).toMatchObject(expected);
  });

  test.each([
    [['towns.xsl', 'cut.xml'], 1, 'cut.xml:1:'],
    [['broken.xsl', 'league.xml'], 2, 'broken.xsl:2:'],
    [['towns.xsl', 'absent.xml'], 2, 'cannot read the input absent.xml'],
    [['towns.xsl', 'league.xml', '-p', 'twon=Hull'], 2, 'did you mean town?'],
  ])('%j exits with %i', async (args, code, message) => {
    expect(await runCli(folder, ['xslt', ...args])).toMatchObject({
      code,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  });
});
