import fc from 'fast-check';
import { causeChain, GuanacoError } from '../../src/base/errors';
import { parseXml } from '../../src/xml/parse';
import { NAMESPACE } from '../../src/xml/tree';
import { ANY_DEPTH, damaged, documents, scale, steps, stepText, tokenSoup } from '../xpath/arbitraries';
import { allNodes, follow } from '../xpath/reference';
import { LEAGUE, load, root, run, value } from './support';

const attributes = 'version="1.0" xmlns:p="urn:p"';
const globals = `<xsl:variable name="two" select="2"/><xsl:variable name="text" select="'1'"/><xsl:param name="yes" select="true()"/><xsl:variable name="nodes" select="/*/*"/>`;
const escaped = (text: string) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('"', '&quot;');

const patterns = fc.record({
  isAbsolute: fc.boolean(),
  parts: fc.array(fc.tuple(fc.boolean(), steps(['child', 'child', 'child', 'attribute'], 2)), {
    minLength: 1,
    maxLength: 3,
  }),
});

test('a pattern matches the nodes that it selects from some context', () => {
  let matched = 0;
  const property = fc.property(documents, patterns, (xml, { isAbsolute, parts }) => {
    const document = parseXml(xml);
    const all = allNodes(document).filter(({ kind }) => kind !== NAMESPACE);
    const context = {
      node: document,
      position: 1,
      size: 1,
      variables: { two: 2, text: '1', yes: true, nodes: document.documentElement!.elements() },
    };
    const path = parts.flatMap(([anyDepth, step], i) =>
      anyDepth || (i === 0 && !isAbsolute) ? [ANY_DEPTH, step] : [step],
    );
    const selected = path.reduce((nodes, step) => follow(nodes, step, context), [document]);
    const pattern = parts
      .map(([anyDepth, step], i) => (anyDepth ? '//' : i > 0 || isAbsolute ? '/' : '') + stepText(step))
      .join('');
    const declarations = `${globals}<xsl:key name="k" match="${escaped(pattern)}" use="1"/>
      ${root(`<xsl:apply-templates select="/ | //node() | //@*" mode="m"/>${value("count(key('k', 1))")}`)}
      <xsl:template match="${escaped(pattern)}" mode="m">y</xsl:template><xsl:template match="/|node()|@*" mode="m" priority="-9">n</xsl:template>`;
    expect(run(declarations, xml, { attributes })).toBe(
      all.map((node) => (selected.includes(node) ? 'y' : 'n')).join('') + selected.length,
    );
    matched += selected.length;
  });
  fc.assert(property, { seed: 52, numRuns: 500 * scale });
  expect(matched).toBeGreaterThan(100);
});

test('xsl:number agrees with counting by XPath, in whatever order nodes are numbered', () => {
  const property = fc.property(
    documents,
    fc.constantFrom('a', 'b', '*', 'a[@b]'),
    fc.constantFrom('.', '-position()'),
    (xml, test, order) => {
      const each = (body: string) =>
        root(`<xsl:for-each select="//node()"><xsl:sort select="${order}" data-type="number"/>${body};</xsl:for-each>`);
      const numbered = `<xsl:number level="any" count="${test}"/>:<xsl:number level="multiple" count="${test}"/>`;
      const counted = `${value(`count(preceding::${test} | ancestor-or-self::${test})`)}:<xsl:for-each select="ancestor-or-self::${test}">
      <xsl:if test="position() > 1">.</xsl:if>${value(`count(./preceding-sibling::${test}[position() > 0]) + 1`)}</xsl:for-each>`;
      expect(run(each(numbered), xml)).toBe(run(each(counted), xml));
    },
  );
  fc.assert(property, { seed: 77, numRuns: 100 * scale });
});

test('any pattern, value template or picture either works or is refused with its line', () => {
  const places = fc.constantFrom(
    (text: string) => `<xsl:template match="${text}"/>`,
    (text: string) => root(`<xsl:for-each select="//*"><xsl:number count="${text}"/></xsl:for-each>`),
    (text: string) => root(`<a b="${text}" c="{${text}}"/>`),
    (text: string) => root(`<xsl:number value="12" format="${text}"/>`),
    (text: string) => root(value(`format-number(-12.5, '${text}')`)),
  );
  const pictures = fc.string({ unit: fc.constantFrom(...'#0,.;%E-x{}1aI') });
  const outcomes = { ran: 0, refused: 0 };
  const property = fc.property(places, fc.oneof(tokenSoup, damaged, pictures), (place, text) => {
    try {
      load(globals + place(escaped(text)), { attributes }).toText(LEAGUE);
      outcomes.ran++;
    } catch (error) {
      if (!causeChain(error).every((link) => link instanceof GuanacoError)) throw error;
      expect(error.message).toMatch(/^test.xsl:\d+:\d+: /);
      outcomes.refused++;
    }
  });
  fc.assert(property, { seed: 5, numRuns: 1500 * scale });
  expect(Math.min(outcomes.ran, outcomes.refused)).toBeGreaterThan(100);
});
