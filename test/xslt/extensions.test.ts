import { isOutage, OutageError } from '../../src/base/errors';
import type { XsltNode } from '../../src/xslt';
import { LEAGUE, root, run, value } from './support';

const PREFIXES = { exsl: 'common', str: 'strings', math: 'math', set: 'sets', date: 'dates-and-times' };
const declared = Object.entries(PREFIXES).map(([prefix, name]) => `xmlns:${prefix}="http://exslt.org/${name}"`);
const attributes = `version="1.0" ${declared.join(' ')} xmlns:xalan="http://xml.apache.org/xalan" xmlns:f="urn:f"`;

function evaluate(select: string, functions = {}) {
  const body = `<xsl:variable name="tree"><d>P1D</d><d>PT36H</d></xsl:variable><xsl:variable name="text">t</xsl:variable><xsl:copy-of select="${select}"/>`;
  return run(`<xsl:output omit-xml-declaration="yes"/>${root(body)}`, LEAGUE, {
    attributes,
    functions: { 'urn:f': functions },
  }).replace(/ xmlns:\w+="[^"]*"/g, '');
}

test.each([
  ['exsl:node-set($tree)/d[2]', '<d>PT36H</d>'],
  ['count(xalan:nodeset($text)/text())', '1'],
  ['concat(exsl:object-type($text), exsl:object-type(/), exsl:object-type(1))', 'RTFnode-setnumber'],
  ["str:tokenize('a-b..c', '.-')", '<token>a</token><token>b</token><token>c</token>'],
  ["str:split('a, , b', ', ')", '<token>a</token><token/><token>b</token>'],
  ["count(str:split('😀b', ''))", '2'],
  ['str:concat(//@town)', 'HullLeedsHull'],
  ["str:padding(5, 'ab')", 'ababa'],
  [
    "concat(str:align('ab', '.....', 'right'), str:align('x', '....', 'center'), str:align('long', '..'))",
    '...ab.x..lo',
  ],
  ["str:replace('a.b.c', '.', '$&amp;')", 'a$&amp;b$&amp;c'],
  ["str:replace('9 and 10', //@shirt, exsl:node-set($tree)/d)", '<d>P1D</d> and <d>PT36H</d>'],
  ["concat(str:encode-uri('a b/é%20', true()), ' ', str:encode-uri('a b/[', false()))", 'a%20b%2F%C3%A9%20 a%20b/['],
  ["str:decode-uri('%C3%A9%2F%')", 'é/%'],
  ['concat(math:min(//player), math:max(//player), math:max(//@town), math:min(/x))', '112NaNNaN'],
  ['string(math:highest(//player)/@shirt)', '10'],
  ['count(math:lowest(//@shirt))', '2'],
  ["concat(math:power(2, 10), math:sqrt(9), math:abs(-1), ' ', math:constant('PI', 4))", '102431 3.14'],
  ['str:concat(set:distinct(//@town))', 'HullLeeds'],
  ['str:concat(set:difference(//player, //team[1]/*))', '1'],
  ['str:concat(set:intersection(//player, //*[@shirt = 9]))', '31'],
  ['concat(set:has-same-node(//team, //team[2]), xalan:hasSameNodes(//team, //team[2]))', 'truefalse'],
  ['concat(set:leading(//team, //team[2])/@name, set:trailing(//team, //team[2])/@name)', 'RoversCity'],
  [
    "concat(date:date('2026-03-02T10:11:12+01:00'), ' ', date:time('2026-03-02T10:11:00.50Z'))",
    '2026-03-02+01:00 10:11:00.5Z',
  ],
  ["concat(date:year('0099'), date:leap-year('2100'), date:leap-year('2024-01'))", '99falsetrue'],
  ["concat(date:month-name('--03'), date:day-abbreviation('2026-03-01'), date:day-in-week('2026-03-01'))", 'MarchSun1'],
  [
    "concat(date:week-in-year('2027-01-03'), ' ', date:day-in-year('2024-12-31'), ' ', date:week-in-month('2026-03-02'))",
    '53 366 2',
  ],
  [
    "concat(date:hour-in-day('23:59:58'), date:minute-in-hour('23:59:58'), date:second-in-minute('23:59:58'))",
    '235958',
  ],
  ["concat(date:year('2026-02-30'), date:month-name('2026'), date:day-in-month('x'))", 'NaNNaN'],
  ["concat(date:add('2024-01-31', 'P1M'), ' ', date:add('2026-01-01', '-PT1S'))", '2024-02-29 2025-12-31T23:59:59'],
  [
    "concat(date:difference('2026-01-01T00:00:00+01:00', '2026-01-02T00:30:00Z'), date:difference('2026-05', '2025-01-09'))",
    'P1DT1H30M-P1Y4M',
  ],
  [
    "concat(date:add-duration('P11M', 'P2MT90S'), date:sum(exsl:node-set($tree)/d), date:duration(3661))",
    'P1Y1MT1M30SP2DT12HPT1H1M1S',
  ],
  ["concat(date:seconds('1970-01-02'), date:seconds('P1M'), date:seconds('-PT1M'))", '86400NaN-60'],
  [
    "date:format-date('2026-03-02T15:04:05+01:00', &quot;EEEE d MMM yy 'at' h:mm a XXX&quot;)",
    'Monday 2 Mar 26 at 3:04 PM +01:00',
  ],
  [
    "concat(date:parse-date('2.3.2026 9:05', 'd.M.yyyy H:mm'), ' ', date:parse-date('20260302', 'yyyyMMdd'), date:parse-date('31 Feb', 'd MMM'))",
    '2026-03-02T09:05:00 2026-03-02',
  ],
  [
    "concat(function-available('str:split'), function-available('key'), function-available('str:constructor'), element-available('xsl:if'))",
    'truetruefalsetrue',
  ],
  ["system-property('xsl:version') = 1", 'true'],
])('%s', (select, expected) => {
  expect(evaluate(select)).toBe(expected);
});

test('the current time is that of the run', () => {
  expect(Math.abs(Date.parse(evaluate('date:date-time()')) - Date.now())).toBeLessThan(60_000);
  expect(evaluate('date:seconds() = date:seconds(date:date-time())')).toBe('true');
});

describe('functions of the host', () => {
  test('take and give values and nodes', () => {
    const functions = {
      types: (...args: unknown[]) => args.map((arg) => (Array.isArray(arg) ? arg[0].text : typeof arg)).join(),
      reversed: (nodes: XsltNode[]) => nodes.reverse(),
    };
    expect(evaluate("f:types(1, 'a', true(), //@town, $tree)", functions)).toBe('number,string,boolean,Hull,P1DPT36H');
    expect(evaluate('string(f:reversed(//team)[1]/@name)', functions)).toBe('Rovers');
    expect(evaluate("function-available('f:types')", functions)).toBe('true');
  });

  test('may not be asynchronous', () => {
    expect(() => evaluate('f:later()', { later: () => Promise.reject(new Error('late')) })).toThrow(
      'cannot use a promise',
    );
  });

  test('keep their error as the cause, and an outage stays one', () => {
    const cause = new OutageError('the price list is down');
    const price = () => {
      throw cause;
    };
    expect.assertions(3);
    try {
      evaluate('f:price()', { price });
    } catch (error) {
      expect(error.message).toMatch(/^test.xsl:2:\d+: the price list is down \(in template match="\/"\)$/);
      expect(error.cause).toBe(cause);
      expect(isOutage(error)).toBe(true);
    }
  });

  test('that are missing matter only when called', () => {
    expect(run(root(value('false() and f:absent()')), LEAGUE, { attributes })).toBe('false');
    expect(() => evaluate('f:absent()')).toThrow('there is no function f:absent()');
  });
});
