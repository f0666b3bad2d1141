// Needs Debian's packages docbook-xsl and xsltproc.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { parseXml } from '../../src/xml/parse';
import { ELEMENT, type XmlNode } from '../../src/xml/tree';
import { compileXslt } from '../../src/xslt';
import { repository, scratch } from '../support/folders';
import { sheet } from './support';

const DOCBOOK = process.env.DOCBOOK_XSL ?? '/usr/share/xml/docbook/stylesheet/docbook-xsl';
const article = path.join(repository, 'test/fixtures/docbook/article.xml');

/** One line for each tag and text. Generated ids are numbered as they first appear, so links must still agree. */
function outline(bytes: Buffer) {
  const ids = new Map<string, number>();
  const comparable = (text: string) =>
    text
      .replace(
        /(?<![a-zA-Z])(?:id[mp]?\d+|N\d+(?:d\d+)?)/g,
        (id) => `id${ids.get(id) ?? ids.set(id, ids.size).get(id)}`,
      )
      // libxslt writes 15 digits of a number, where XPath asks for as many as tell it from its neighbours.
      .replace(/\d+\.\d{13,}/g, (number) => String(Number(Number(number).toPrecision(15))));
  const lines = (node: XmlNode): string[] => {
    if (node.kind !== ELEMENT) return [`${node.name.key} ${node.value}`];
    const attributes = node.attributes().map(({ name, value }) => `${name.key}=${value}`);
    return [`<${node.name.key} ${attributes.sort().join(' ')}`, ...node.children().flatMap(lines), '>'];
  };
  return lines(parseXml(bytes, { externalDtd: 'ignore' }).documentElement!).map(comparable);
}

test.each(['xhtml', 'fo'])('the %s stylesheets of DocBook give what xsltproc gives', async (format) => {
  // Under an XHTML doctype, libxml2's writer adds a meta element and lang attributes of its own.
  const layer = sheet(
    `<xsl:import href="${DOCBOOK}/${format}/docbook.xsl"/><xsl:output doctype-public="other" doctype-system="other"/>`,
  );
  const file = path.join(scratch({ 'layer.xsl': layer }), 'layer.xsl');
  const stylesheet = await compileXslt(file, { roots: [DOCBOOK] });
  const ours = outline(await stylesheet.transform(fs.readFileSync(article), { path: article }));
  expect(ours.length).toBeGreaterThan(500);
  expect(ours).toEqual(outline(execFileSync('xsltproc', ['--nonet', file, article], { stdio: 'pipe' })));
});
