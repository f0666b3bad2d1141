import { ConfigError, DataError } from '../../src/base/errors';
import { loadStylesheet } from '../../src/xslt/stylesheet';
import { LEAGUE, load, root, run, value } from './support';

describe('at load', () => {
  test.each([
    [root('<xsl:valueof select="."/>'), 'did you mean value-of?'],
    [root('<xsl:value-of selct="."/>'), 'did you mean select?'],
    [root('<xsl:if/>'), '<xsl:if> needs the attribute test'],
    [root(value('a[')), 'expected an expression'],
    [root(`<a><xsl:variable name="total"/></a>${value('$total')}`), 'there is no variable $total'],
    [root(`<xsl:variable name="total"/>${value('$totl')}`), 'did you mean total?'],
    [root('<xsl:call-template name="x"/>'), 'there is no template named x'],
    [root(value("key('k', 1)")), 'there is no key named k'],
    [root(value("format-number(1, '0#')")), 'is malformed'],
    [root(value("format-number(1, '0', 'euro')")), 'no decimal format named euro'],
    [root('<a b="{."/>'), 'write {{ for the character itself'],
    [root('<a xsl:use-attribute-sets="s"/>'), 'there is no attribute set s'],
    [root('<xsl:for-each select="1"/>'), 'needs a node-set'],
    [root(`<xsl:variable name="v">t</xsl:variable>${value('$v/a')}`), 'exsl:node-set()'],
    [root('<xsl:choose><xsl:otherwise/></xsl:choose>'), 'needs one or more xsl:when'],
    [root('<xsl:choose><xsl:when test="1"/><xsl:otherwse/></xsl:choose>'), 'did you mean otherwise?'],
    [root('<xsl:when test="1"/>'), 'is not allowed here'],
    [root('<xsl:value-of xmlns:j="xalan://java.util.UUID" select="j:randomUUID()"/>'), 'Java cannot be called'],
    ['<xsl:template match="a/.."/>', 'is not a pattern'],
    ['<xsl:template match="a" priority="high"/>', 'is not a number'],
    ['<xsl:template name="t"/><xsl:template name="t"/>', 'already declared at test.xsl:2:1'],
    ['<xsl:variable name="a" select="$b"/><xsl:variable name="b" select="$a"/>', 'depends on itself'],
    ['<xsl:attribute-set name="s" use-attribute-sets="s"/>', 'uses itself'],
    ['<xsl:if test="1"/>', 'move it into a template'],
    ['<xsl:output method="pdf"/>', 'expected xml, html or text'],
    ['<xsl:template match="/">', 'xsl:template'],
  ])('%s', (declarations, message) => {
    expect(() => load(declarations)).toThrow(ConfigError);
    expect(() => load(declarations)).toThrow(/^test.xsl:2:\d+: /);
    expect(() => load(declarations)).toThrow(message);
  });

  test('a document that is no stylesheet, and a missing one', () => {
    expect(() => loadStylesheet({ file: 'league.xml', text: LEAGUE })).toThrow(
      'league.xml:1:1: <league> is not a stylesheet',
    );
    expect(() => loadStylesheet({ file: 'absent.xsl' })).toThrow(
      'cannot read the stylesheet absent.xsl: there is no such file',
    );
  });
});

describe.each(['1.0', '2.0'])('XSLT 2 and 3 under version %s', (version) => {
  test.each([
    root('<xsl:for-each-group select="*" group-by="."/>'),
    root('<xsl:variable name="v" as="item()" select="1"/>'),
    root('<xsl:value-of select="*" separator=","/>'),
    root('<xsl:attribute name="a" select="1"/>'),
    root('<xsl:apply-templates mode="#current"/>'),
    root(value('upper-case(.)')),
    root(value('for $a in * return $a')),
    root(value("a eq 'b'")),
    root(value('(1, 2)')),
    root('<a xmlns:xs="http://www.w3.org/2001/XMLSchema" b="{xs:date(.)}"/>'),
    '<xsl:template match="*:a"/>',
    '<xsl:function name="f"/>',
    '<xsl:output method="xhtml"/>',
  ])('%s points to xslt-saxon:', (declarations) => {
    expect(() => load(declarations, { attributes: `version="${version}"` })).toThrow(/^test.xsl:2:\d+: .*xslt-saxon:/);
  });
});

describe('forwards-compatible mode', () => {
  test.each([
    ['2.0', root('plain'), 'plain'],
    [
      '2.0',
      root('<xsl:sequence select="1"><xsl:fallback>a</xsl:fallback><xsl:fallback>b</xsl:fallback></xsl:sequence>'),
      'ab',
    ],
    [
      '2.0',
      root(
        `<xsl:choose><xsl:when test="function-available('upper-case')">${value('upper-case(.)')}</xsl:when><xsl:otherwise>old</xsl:otherwise></xsl:choose>`,
      ),
      'old',
    ],
    [
      '8.0',
      `<xsl:novelty/>${root(`<xsl:if test="false()" novelty="1"><xsl:novelty/>${value('1 ~ 2')}</xsl:if>ran`)}`,
      'ran',
    ],
    [
      '1.0',
      root('<e:x xmlns:e="urn:e" xsl:extension-element-prefixes="e">no<xsl:fallback>yes</xsl:fallback></e:x>'),
      'yes',
    ],
  ])('version %s runs %s', (version, declarations, expected) => {
    expect(run(declarations, LEAGUE, { attributes: `version="${version}"` })).toBe(expected);
  });
});

describe('slips that the JDK lets pass', () => {
  test.each([
    [`<xsl:output indent="true"/>${root('<a><b/></a>')}`, 'indent="true" is ignored', '<a><b/></a>'],
    [root(`a<xsl:param name="p" select="1"/>${value('$p')}`), 'should come first', 'a1'],
    [root(`<xsl:for-each select="//player">-<xsl:sort/>${value('.')}</xsl:for-each>`), 'should come first', '-1-12-3'],
    [`stray${root('a')}`, 'outside any template', 'a'],
    [root('<xsl:element name="1a">a</xsl:element>'), 'not a valid name', 'a'],
    [`<xsl:output encoding="runes"/>${root('é')}`, 'written and declared as UTF-8', 'é'],
  ])('%s', (declarations, warning, expected) => {
    expect(load(declarations).warnings).toEqual([
      expect.stringMatching(new RegExp(`^test.xsl:\\d+:\\d+: .*${warning}`)),
    ]);
    expect(run(declarations)).toBe(expected);
  });
});

describe('in a run', () => {
  test.each([
    ['<xsl:message terminate="yes">no such team</xsl:message>', 'xsl:message ended the transformation: no such team'],
    ['<xsl:element name="{//@shirt}"/>', '"9" is not a valid name for an element'],
    [value('$p/a'), 'expected a node-set but found the string "text"'],
    [value('key($p, 1)'), 'there is no key named text'],
    ['<xsl:for-each select="//team"><xsl:sort order="{$p}"/></xsl:for-each>', 'order="text" is not allowed'],
    ['<xsl:for-each select="."><xsl:apply-imports/></xsl:for-each>', 'needs a current template rule'],
  ])('%s names the template and the line', (body, message) => {
    const declarations = `${root('<xsl:call-template name="report"/>')}
      <xsl:template name="report"><xsl:param name="p" select="'text'"/><xsl:apply-templates select="*"/>
      ${body}</xsl:template>`;
    expect(() => run(declarations)).toThrow(DataError);
    expect(() => run(declarations)).toThrow(/^test.xsl:4:\d+: .* \(in template name="report"\)$/);
    expect(() => run(declarations)).toThrow(message);
  });

  test.each([
    `<xsl:variable name="v"><xsl:call-template name="t"/></xsl:variable><xsl:template name="t" match="/">${value('$v')}</xsl:template>`,
    `<xsl:key name="k" match="team" use="key('k', 1)"/>${root(value("key('k', 1)"))}`,
  ])('a definition that needs itself: %s', (declarations) => {
    expect(() => run(declarations)).toThrow('depends on itself');
  });
});
