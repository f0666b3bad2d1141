import { LEAGUE, load, root, run, value } from './support';

const rule = (match: string, text: string, more = '') =>
  `<xsl:template match="${match}" ${more}>${text}</xsl:template>`;

describe('choosing a rule', () => {
  test.each([
    ['built-in rules write the text', '', '3121'],
    ['a name beats a wildcard', rule('player', 'p') + rule('*', '<xsl:apply-templates/>'), 'ppp'],
    ['a path beats a name', rule('team[1]/player', 'a') + rule('player', 'b'), 'aab'],
    ['a stated priority counts', rule('player', 'b', 'priority="0.6"') + rule('team/player', 'a'), 'bbb'],
    ['the last of equals wins', rule('player', 'a') + rule('player', 'b'), 'bbb'],
    ['each alternative has its own priority', rule('team/player|text()', 'a') + rule('player', 'b'), 'aaa'],
    ['// at the start raises the priority', rule('//player', 'a') + rule('player', 'b'), 'aaa'],
    ['positions count among the siblings that pass', rule("team[@town='Hull'][2]", 'x'), '3121x'],
    ['last() in a pattern', rule('player[last()]', 'x'), '3xx'],
    [
      'a key anchors a pattern',
      `<xsl:key name="k" match="team" use="@town"/>${rule("key('k','Leeds')//text()", 'x')}`,
      '312x',
    ],
    ['a global in a pattern', `<xsl:variable name="n" select="10"/>${rule('player[@shirt = $n]', 'x')}`, '3x1'],
    [
      'node() matches no attribute',
      root('<xsl:apply-templates select="//@town"/>') + rule('node()', 'x'),
      'HullLeedsHull',
    ],
    [
      'modes pass through built-in rules',
      root('<xsl:apply-templates mode="m"/>') + rule('player', 'm', 'mode="m"') + rule('player', 'd'),
      'mmm',
    ],
  ])('%s', (_, declarations, expected) => {
    expect(run(declarations)).toBe(expected);
  });

  test('many names are told apart', () => {
    const names = Array.from({ length: 40 }, (_, i) => `e${i}`);
    expect(run(names.map((name, i) => rule(name, `${i},`)).join(''), '<r><e39/><other>?</other><e0/></r>')).toBe(
      '39,?0,',
    );
  });
});

describe('focus, variables and parameters', () => {
  const place = `<xsl:template name="place">${value("concat(position(), '/', last(), ' ')")}</xsl:template>`;
  const show = `<xsl:template name="show" match="player"><xsl:param name="a" select="'A'"/><xsl:param name="b" select="concat($a, '!')"/>${value('$b')}</xsl:template>`;
  const withA = '<xsl:with-param name="a" select="0"/><xsl:with-param name="unused" select="1"/>';

  test.each([
    ['a called template keeps the focus', place + rule('team', '<xsl:call-template name="place"/>'), '1/3 2/3 3/3 '],
    [
      'for-each sets the focus',
      place + root('<xsl:for-each select="//player"><xsl:call-template name="place"/></xsl:for-each>'),
      '1/3 2/3 3/3 ',
    ],
    ['current() inside a predicate', rule('team', value('count(//team[@town = current()/@town])')), '212'],
    ['defaults may use earlier parameters', show + root('<xsl:call-template name="show"/>'), 'A!'],
    [
      'a false value still counts as passed',
      show + root(`<xsl:call-template name="show">${withA}</xsl:call-template>`),
      '0!',
    ],
    ['built-in rules pass parameters on', show + root(`<xsl:apply-templates>${withA}</xsl:apply-templates>`), '0!0!0!'],
    [
      'globals may come in any order',
      `<xsl:variable name="a" select="$b + 1"/><xsl:variable name="b" select="count(//team)"/>${root(value('$a'))}`,
      '4',
    ],
    [
      'a local hides a global',
      `<xsl:variable name="a" select="1"/>${root(`<xsl:variable name="a" select="$a + 1"/>${value('$a')}`)}`,
      '2',
    ],
    [
      'an empty fragment is true, an empty variable false',
      root(
        `<xsl:variable name="f">${value('x')}</xsl:variable><xsl:variable name="e"/>${value('concat(boolean($f), boolean($e))')}`,
      ),
      'truefalse',
    ],
    [
      'a fragment in a predicate is no position',
      root(
        `<xsl:variable name="f">2</xsl:variable>${value('concat(count(//team[$f]), count(//team[$f + 0]), $f = 2.0)')}`,
      ),
      '31true',
    ],
    [
      'a fragment keeps its markup',
      root(`<xsl:variable name="f">a<b c="1">d</b></xsl:variable><xsl:copy-of select="$f"/>${value('$f')}`),
      'a<b c="1">d</b>ad',
    ],
  ])('%s', (_, declarations, expected) => {
    expect(run(declarations)).toBe(expected);
  });

  test('top-level parameters are asked for only when used', () => {
    const stylesheet = load(
      `<xsl:param name="a" select="1"/><xsl:param name="b" select="2"/><xsl:param name="c"/><xsl:variable name="d" select="4"/>${root(value('concat($a, $b, $d, $a)'))}`,
    );
    const parameter = jest.fn((name: string) => (name === 'b' ? undefined : 'x'));
    expect(stylesheet.toTree(LEAGUE, { parameter }).text).toBe('x24x');
    expect(parameter.mock.calls).toEqual([['a'], ['b']]);
    expect(stylesheet.parameters).toEqual(['a', 'b', 'c']);
  });
});

describe('keys', () => {
  const keys = '<xsl:key name="k" match="team" use="player/@shirt"/><xsl:key name="k" match="@town" use="."/>';

  test.each([
    ["count(key('k', 9))", '2'],
    ["count(key('k', //@shirt))", '2'],
    ["name(key('k', 'Leeds'))", 'town'],
    ["count(key(concat('k', ''), 'Hull'))", '2'],
    ["count(key('k', /nothing))", '0'],
    ["count(//@town[generate-id() = generate-id(key('k', .))])", '2'],
    ["count(//@town[count(. | key('k', .)[1]) = 1])", '2'],
  ])('%s is %s', (select, expected) => {
    expect(run(keys + root(value(select)))).toBe(expected);
  });
});

describe('sorting', () => {
  const sorted = (items: string, ...sorts: string[]) =>
    run(
      root(
        `<xsl:for-each select="//i">${sorts.map((sort) => `<xsl:sort ${sort}/>`).join('')}${value('.')}|</xsl:for-each>`,
      ),
      `<r>${items
        .split('|')
        .map((item) => `<i>${item}</i>`)
        .join('')}</r>`,
    ).slice(0, -1);

  test.each([
    ['b|A|a|B|é|f|e', [''], 'a|A|b|B|e|é|f'],
    ['b|A|a|B', ['case-order="upper-first"'], 'A|a|B|b'],
    ['a c|ab|a-b|a b|a_b|a1', [''], 'a_b|a1|ab|a b|a-b|a c'],
    ['st|ß|ss|sr', [''], 'sr|ss|ß|st'],
    ['z|ä|b', ['lang="sv"'], 'b|z|ä'],
    ['10|x|9|-1', ['data-type="number"'], 'x|-1|9|10'],
    ['10|x|9|y', [`data-type="{'number'}" order="{'descending'}"`], '10|9|x|y'],
    ['bb|a|aa|b', ['select="string-length()" order="descending"', ''], 'aa|bb|a|b'],
    ['a|b|c', ['select="last() - position()" data-type="number"'], 'c|b|a'],
  ])('%s by %j', (items, sorts, expected) => {
    expect(sorted(items, ...sorts)).toBe(expected);
  });

  test('a long sort is stable', () => {
    const items = Array.from({ length: 100 }, (_, i) => i);
    const expected = items.toSorted((a, b) => (b % 3) - (a % 3));
    expect(sorted(items.join('|'), 'select=". mod 3" order="descending"')).toBe(expected.join('|'));
  });
});

describe('recursion', () => {
  const countDown = (name: string, next: string, after = '') => `<xsl:template name="${name}"><xsl:param name="n"/>
    <xsl:choose><xsl:when test="$n = 0">done</xsl:when><xsl:otherwise>
    <xsl:call-template name="${next}"><xsl:with-param name="n" select="$n - 1"/></xsl:call-template>${after}</xsl:otherwise></xsl:choose></xsl:template>`;
  const from = (n: number) =>
    root(`<xsl:call-template name="a"><xsl:with-param name="n" select="${n}"/></xsl:call-template>.`);

  test('tail calls go far deeper than the stack, also between templates', () => {
    expect(run(from(200_000) + countDown('a', 'a'))).toBe('done.');
    expect(run(from(200_000) + countDown('a', 'b') + countDown('b', 'a'))).toBe('done.');
  });

  test.each(['following-sibling::i[1]', '$next'])('walking siblings by %s is a tail call', (select) => {
    const walk = rule(
      'i',
      `<xsl:variable name="next" select="following-sibling::i[position() &lt; 2]"/>x<xsl:apply-templates select="${select}"/>`,
    );
    expect(run(rule('r', '<xsl:apply-templates select="i[1]"/>.') + walk, `<r>${'<i/>'.repeat(50_000)}</r>`)).toBe(
      `${'x'.repeat(50_000)}.`,
    );
  });

  test('other recursion goes thousands of levels deep', () => {
    expect(run(from(3000) + countDown('a', 'a', '!'))).toBe(`done${'!'.repeat(3000)}.`);
  });

  test('endless recursion fails clearly, and the stylesheet goes on working', () => {
    const stylesheet = load(
      `${rule('tail', '<xsl:apply-templates select="."/>')}\n${rule('deep', '<a><xsl:apply-templates select="."/></a>')}`,
    );
    expect(() => stylesheet.toText('<tail/>')).toThrow(
      /test.xsl:2:\d+: .* more than 250000 levels deep.*template match="tail"/,
    );
    expect(() => stylesheet.toText('<deep/>')).toThrow(
      /test.xsl:3:\d+: .* too deeply for the stack.*template match="deep"/,
    );
    expect(stylesheet.toText('<r>fine</r>').content).toBe('<?xml version="1.0" encoding="UTF-8"?>fine');
  });

  test.each([
    ['the result', '', '<xsl:call-template name="fill"/>'],
    ['a text result', '<xsl:output method="text"/>', '<xsl:call-template name="fill"/>'],
    ['a variable', '', `<xsl:variable name="v"><xsl:call-template name="fill"/></xsl:variable>${value('$v')}`],
  ])('%s cannot grow without end', (_, output, body) => {
    const fill = '<xsl:template name="fill"><a>text</a><xsl:call-template name="fill"/></xsl:template>';
    expect(() => run(output + fill + root(body), LEAGUE, { limits: { maxResultSize: 100_000 } })).toThrow(
      'raise maxResultSize',
    );
  });
});
