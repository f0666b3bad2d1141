import { compileDateFormat } from '../../src/base/date-format';
import { javaRegex, javaReplacement } from '../../src/base/java-regex';

test.each([
  ["G yy YYYY w W D F u k K h a 'o''clock' ''", 'UTC', "AD 25 2026 1 5 363 5 1 24 0 12 AM o'clock '"],
  ['EEEE, MMMM d, SSSSS X', 'UTC', 'Monday, December 29, 00042 Z'],
  ['dd HH:mm z Z XX', 'America/New_York', '28 19:05 EST -0500 -0500'],
  ['HH:mm z', 'GMT+8', '08:05 GMT+08:00'],
])('the date pattern %s in %s', (pattern, zone, expected) => {
  expect(compileDateFormat(pattern, zone)(Date.parse('2025-12-29T00:05:00.042Z'))).toBe(expected);
});

test.each([
  ['\\Qa.b\\E\\-\\_', 'a.b-_', 'axb-_'],
  ['[a-z&&[^aeiou]]+', 'xyz', 'xaz'],
  ['[\\w-.]+[^\\S\\n]', 'a-b. ', 'a-b.\n'],
  ['^.*xml$', 'a.xml', 'a.xml\n'],
  ['(?s)a.b', 'a\nb', 'ab'],
  ['(?x) a \\  b # note', 'a b', 'ab'],
  ['\\p{Punct}\\p{IsLatin}\\p{Lu}]}', '!éÄ]}', '!яÄ]}'],
  ['\\s', '\t', '\u00a0'],
])('the regular expression %s', (pattern, matching, other) => {
  const regex = javaRegex(pattern, { whole: true });
  expect([regex.test(matching), regex.test(other)]).toEqual([true, false]);
});

test.each(['a++', '(?>a)', 'a(?i)b', 'a)(b', '[a'])('%s is refused', (pattern) => {
  expect(() => javaRegex(pattern, { whole: true })).toThrow('is not valid');
});

test('replacements', () => {
  expect('ab'.replace(javaRegex('(?<x>a)'), javaReplacement('$0${x}$1\\$&'))).toBe('aaa$&b');
});
