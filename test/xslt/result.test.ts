import { parseXml } from '../../src/xml/parse';
import { LEAGUE, load, root, run, value } from './support';

const attribute = (more: string, content = '1') => `<xsl:attribute ${more}>${content}</xsl:attribute>`;
const identity =
  '<xsl:template match="@*|node()"><xsl:copy><xsl:apply-templates select="@*|node()"/></xsl:copy></xsl:template>';

test.each([
  ['value templates', `<a b="{{{count(//team)}}}{'}'}"/>`, '<a b="{3}}"/>'],
  ['a later attribute replaces an earlier one', `<a b="0" c="0">${attribute('name="b"')}</a>`, '<a b="1" c="0"/>'],
  ['an attribute after a child is ignored', `<a><b/>${attribute('name="c"')}</a>`, '<a><b/></a>'],
  ['empty text is no child', `<a>${value("''")}${attribute('name="c"')}</a>`, '<a c="1"/>'],
  ['elements in an attribute are ignored', `<a>${attribute('name="c"', 'x<b>y</b>z')}</a>`, '<a c="xz"/>'],
  ['computed names', `<xsl:element name="{name(*)}">${attribute('name="n{1 + 1}"')}</xsl:element>`, '<league n2="1"/>'],
  [
    'the default namespace applies to elements only',
    `<xsl:element name="a" xmlns="urn:d">${attribute('name="b"')}</xsl:element>`,
    '<a xmlns="urn:d" b="1"/>',
  ],
  [
    'the default namespace is undeclared',
    '<a xmlns="urn:d"><xsl:copy-of select="//team[3]"/></a>',
    '<a xmlns="urn:d"><team xmlns="" name="City" town="Hull"/></a>',
  ],
  [
    'an attribute gets a prefix',
    `<a>${attribute('name="b" namespace="urn:x"')}</a>`,
    '<a xmlns:ns0="urn:x" ns0:b="1"/>',
  ],
  [
    'a taken prefix is replaced',
    `<p:a xmlns:p="urn:p">${attribute('name="p:b" namespace="urn:x"')}</p:a>`,
    '<p:a xmlns:p="urn:p" xmlns:ns0="urn:x" ns0:b="1"/>',
  ],
  ['an empty namespace drops the prefix', '<xsl:element name="p:a" namespace=""/>', '<a/>'],
  ['namespaces are copied once', '<a xmlns:p="urn:p"><b/></a>', '<a xmlns:p="urn:p"><b/></a>'],
  [
    'excluded namespaces appear only where needed',
    '<a xmlns:p="urn:p" xsl:exclude-result-prefixes="p"><p:b/></a>',
    '<a><p:b xmlns:p="urn:p"/></a>',
  ],
  ['comments stay well-formed', '<xsl:comment>a---b-</xsl:comment>', '<!--a- - -b- -->'],
  [
    'instructions stay well-formed',
    '<xsl:processing-instruction name="p">a?>b</xsl:processing-instruction>',
    '<?p a? >b?>',
  ],
  [
    'escaping can be switched off, also in a variable',
    '<xsl:variable name="v">&lt;<xsl:text disable-output-escaping="yes">&lt;b/></xsl:text>&lt;</xsl:variable><xsl:copy-of select="$v"/>',
    '&lt;<b/>&lt;',
  ],
  [
    'white space of the stylesheet',
    '<a> <b xml:space="preserve"> </b> <!-- c -->x<xsl:text> </xsl:text></a>',
    '<a><b xml:space="preserve"> </b> x </a>',
  ],
])('%s', (_, body, expected) => {
  expect(run(root(body))).toBe(expected);
});

test('the identity transformation keeps every kind of node', () => {
  const xml =
    '<?p d?><p:a xmlns:p="urn:p" xmlns="urn:d" p:b="1"><!--c--><e xmlns="">t &amp; u</e><f xml:lang="de"/></p:a>';
  expect(run(identity, xml)).toBe(xml);
  expect(run(root('<xsl:copy-of select="."/>'), xml)).toBe(xml);
});

test('namespace nodes can be copied', () => {
  expect(run(root('<a><xsl:copy-of select="*/namespace::*"/></a>'), '<d:r xmlns:d="urn:d" xmlns="urn:e"/>')).toBe(
    '<a xmlns:d="urn:d"/>',
  );
});

test('attribute sets nest and merge, and see the current node', () => {
  const sets = `<xsl:attribute-set name="s" use-attribute-sets="t">${attribute('name="a"', 's')}</xsl:attribute-set>
    <xsl:attribute-set name="t">${attribute('name="a"', 't')}${attribute('name="b"', 't')}</xsl:attribute-set>
    <xsl:attribute-set name="s">${attribute('name="c"', value('last()'))}</xsl:attribute-set>`;
  const body =
    '<e xsl:use-attribute-sets="s" b="own"/><xsl:for-each select="//team"><xsl:if test="not(*)"><xsl:copy use-attribute-sets="s"/></xsl:if></xsl:for-each>';
  expect(run(sets + root(body))).toBe('<e a="s" b="own" c="1"/><team a="s" b="t" c="3"/>');
});

test('a namespace alias lets a stylesheet write a stylesheet', () => {
  const declarations = `<xsl:namespace-alias stylesheet-prefix="x" result-prefix="xsl"/>${root('<x:if test="{1 + 1}"/>')}`;
  expect(run(declarations, LEAGUE, { attributes: 'version="1.0" xmlns:x="urn:x"' })).toBe(
    '<xsl:if xmlns:xsl="http://www.w3.org/1999/XSL/Transform" test="2"/>',
  );
});

describe('stripping white space', () => {
  const rules = '<xsl:preserve-space elements="keep"/><xsl:strip-space elements="*"/>';

  test('follows the rules and xml:space', () => {
    const xml = '<r> <keep> </keep> <a xml:space="preserve"> <b> </b><c xml:space="default"> </c></a> x </r>';
    expect(run(rules + identity, xml)).toBe(
      '<r><keep> </keep><a xml:space="preserve"> <b> </b><c xml:space="default"/></a> x </r>',
    );
  });

  test('leaves a tree that others hold as it is, and keeps its IDs', () => {
    const tree = parseXml('<!DOCTYPE r [<!ATTLIST a i ID #IMPLIED>]><r> <a i="x"> </a> </r>');
    expect(load(rules + root(value("concat(count(//text()), name(id('x')))"))).toTree(tree).text).toBe('0a');
    expect(tree.text).toBe('   ');
  });
});

test('an element is taken as a document, and a tree is written as the result would have been', () => {
  const stylesheet = load(
    `<xsl:output indent="yes" encoding="US-ASCII"/>${root('<list><xsl:copy-of select="/team/player"/></list>')}`,
  );
  const team = parseXml(LEAGUE).descendants('team')[1];
  const expected = '<?xml version="1.0" encoding="US-ASCII"?><list>\n    <player shirt="9">1</player>\n</list>\n';
  expect(stylesheet.toText(team).content).toBe(expected);
  expect(stylesheet.treeToBytes(stylesheet.toTree(team)).content.toString()).toBe(expected);
});

test('messages go to the callback', () => {
  const onMessage = jest.fn();
  run(
    root(`<xsl:message>${value('count(//team)')} &lt; 4</xsl:message><xsl:message><a b="1"/></xsl:message>`),
    LEAGUE,
    { onMessage },
  );
  expect(onMessage.mock.calls).toEqual([['3 < 4'], ['<a b="1"/>']]);
});

test('no text of a stylesheet becomes code', () => {
  const text = '");throw 1;/*\\`${r}$1\u2028';
  const quoted = text.replaceAll('"', '&quot;');
  const declarations = `<xsl:param name="n:__proto__" xmlns:n="${quoted}">${text}</xsl:param><xsl:output method="text"/>
    <xsl:template match="/|n:a|n:*|processing-instruction('${quoted}')" xmlns:n="${quoted}"><xsl:variable name="r" select="'${quoted}'"/>${value('concat($r, $n:__proto__)')}</xsl:template>`;
  expect(run(declarations)).toBe(text + text);
});

test('among very many attributes, too, a later one replaces an earlier one', () => {
  const attributes = (last: string) =>
    Array.from({ length: 100 }, (_, i) => ` a${i}="${i === 99 ? last : i}"`).join('');
  const copy = `<xsl:for-each select="*/*"><xsl:copy><xsl:copy-of select="@*"/>${attribute('name="a99"', 'new')}</xsl:copy></xsl:for-each>`;
  expect(run(root(copy), `<r><e${attributes('old')}/><e${attributes('old')}/></r>`)).toBe(
    `<e${attributes('new')}/>`.repeat(2),
  );
});
