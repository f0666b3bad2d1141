import { javaRegExp } from '../../src/base/java-regexp';

test.each([
  ['(?i)order\\-\\d{2}', 'ORDER-12', 'order-1x'],
  ['\\Qa.b*\\E+', 'a.b**', 'axb*'],
  ['\\A[\\p{Alpha}_]+\\p{Punct}\\z', 'a_b!', 'ä!'],
  ['\\p{L}\\P{Digit}', 'äx', '11'],
  ['a\\Rb\\hc', 'a\r\nb\u00a0c', 'a b c'],
  ['(?s)a.]}\\"', 'a\n]}"', 'a]}"'],
])('%s', (source, matching, other) => {
  expect([matching, other].map((text) => javaRegExp(source).test(text))).toEqual([true, false]);
});

test.each(['a*+', '[a-z&&[^b]]', 'a(?i)b', '\\G', '('])('%s is refused', (source) => {
  expect(() => javaRegExp(source)).toThrow();
});
