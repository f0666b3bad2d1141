import { ConfigError } from '../../src/base/errors';
import { parseXml } from '../../src/xml/parse';
import { compileXPath, toText } from '../../src/xpath';

const match = parseXml(`<!DOCTYPE match [<!ATTLIST goal code ID #IMPLIED>]>
<match xml:lang="en-GB" xmlns:s="urn:stats"><goal code="g1" shirt="9"/><goal code="g2" shirt="10"/><div>6</div><mod>4</mod><s:shots>7</s:shots><?clock stop?></match>`);
const text = (expression: string) =>
  toText(compileXPath(expression, { namespaces: { t: 'urn:stats' } }).evaluate(match.documentElement!));

test.each([
  ['div div mod', '1.5'],
  ['div mod mod', '2'],
  ['div*div', '36'],
  ['1 + 2 * 3 - -1', '8'],
  ['8 - 4 - 2', '2'],
  ['3 > 2 > 1', 'false'],
  ['1 or 0 and 0', 'true'],
  ['-5 mod 2', '-1'],
  ['1 div 0', 'Infinity'],
  ['1 div round(-0.4)', '-Infinity'],
  ['-0', '0'],
  ['1000000 * 1000000 * 1000000 * 1000000', '1000000000000000000000000'],
  ['-1 div 10000000', '-0.0000001'],
  ['0.1 + 0.2', '0.30000000000000004'],
  ['number(" -.5 ")', '-0.5'],
  ['number("1e3")', 'NaN'],
  ['number("0x10")', 'NaN'],
  ['number(".")', 'NaN'],
  ['number("")', 'NaN'],
  ['substring("12345", 1.5, 2.6)', '234'],
  ['substring("12345", -42, 1 div 0)', '12345'],
  ['substring("😀b😀d", 3)', '😀d'],
  ['string-length("a longer text with 😀")', '20'],
  ['substring-before("a=b=c", "=")', 'a'],
  ['substring-after("a=b=c", "=")', 'b=c'],
  ['substring-after("abc", "")', 'abc'],
  ['normalize-space(" a\u00a0\t\n b ")', 'a\u00a0 b'],
  ['translate("a-b-a", "aa-", "xy")', 'xbx'],
  ['ceiling(1.1)', '2'],
  ['id("g2 g1 nothing")/@shirt', '9'],
  ['/descendant::goal[2]/@code', 'g2'],
  ['count(/descendant::goal[last()] | /descendant::goal[1])', '2'],
  ['count(//node()[count(../*) = 5][sum(../goal/@shirt) = 19])', '6'],
  ['count(id(goal/@code))', '2'],
  ['lang("EN")', 'true'],
  ['lang("e")', 'false'],
  ['name(t:shots)', 's:shots'],
  ['namespace-uri(t:*)', 'urn:stats'],
  ['namespace::s', 'urn:stats'],
  ['processing-instruction("clock")', 'stop'],
  ['count(processing-instruction("other"))', '0'],
  ['//goal[2]/../goal[last() - 1]/@code', 'g1'],
])('%s is %s', (expression, expected) => {
  expect(text(expression)).toBe(expected);
});

test.each([
  ['goal[', 'expected an expression but found the end at character 6 of "goal["'],
  ['goal = "9', 'a string is not closed at character 8'],
  ['folowing::goal', 'did you mean following?'],
  ['cuont(goal)', 'there is no function cuont(); did you mean count?'],
  ['substring("a")', 'substring() takes 2 to 3 arguments, not 1'],
  ['count(1)', 'count() needs a node-set but is given a number'],
  ['x:goal', 'the prefix x in "x:goal" is not declared'],
  ['constructor:goal', 'the prefix constructor'],
  ['upper-case(.)', 'belongs to XPath 2 or 3'],
  ['if (goal) then 1 else 2', 'looks like XPath 2 or 3'],
  ['goal/string(@shirt)', 'looks like XPath 2 or 3'],
  ['('.repeat(20_000), 'nested too deeply'],
])('refuses expression %#', (expression, message) => {
  expect(() => compileXPath(expression)).toThrow(ConfigError);
  expect(() => compileXPath(expression)).toThrow(message);
});

test('variables are asked for at each evaluation, and may be any value', () => {
  const xpath = compileXPath('concat($v, "")');
  const values = [7, 10n, null, new Date(0), Buffer.from('é'), { a: 1 }, match.descendants('div')];
  const texts = values.map((value) => xpath.evaluate(match, { variable: () => value }));
  expect(texts).toEqual(['7', '10', '', '1970-01-01T00:00:00.000Z', 'é', '{"a":1}', '6']);
  expect(() => xpath.evaluate(match)).toThrow('the variable $v has no value');
  expect(xpath.readsDocument).toBe(false);
  expect(compileXPath('string()').readsDocument).toBe(true);
});

test('a function of the host gets its arguments and the host', () => {
  function pick(this: { index: number }, nodes: unknown[]) {
    return nodes[this.index];
  }
  const xpath = compileXPath('string(pick(//goal)/@shirt)', {
    functions: (_, local) => (local === 'pick' ? pick : undefined),
  });
  expect(xpath.evaluate(match, { host: { index: 1 } })).toBe('10');
});

test.each(['");throw 1;("', '\\', '${process.exit(1)}`', '$0 $1 */', '\u2028\n', '\\"$99999'])(
  'the literal %j stays text',
  (literal) => {
    expect(text(`concat(goal[@code != '${literal}']/@shirt, '${literal}')`)).toBe(`9${literal}`);
  },
);
