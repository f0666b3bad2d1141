import fc from 'fast-check';
import type { ScalarShape } from '../../src/dao/entity/definition';
import { scalarConverter } from '../../src/dao/values/convert';
import { Reading, type TextRules } from '../../src/dao/values/reading';
import { PrintedNumber } from '../../src/engine/message/printed-number';

type Type = ScalarShape['type'] | 'money';
const shapeOf = (type: Type): ScalarShape =>
  type === 'money' ? { kind: 'scalar', type: 'decimal', precision: 9, scale: 2 } : { kind: 'scalar', type };
const convert = (type: Type, value: unknown, rules?: TextRules) =>
  scalarConverter(shapeOf(type))(value, new Reading(rules));
const utc = (text: string) => new Date(`${text}Z`);

test.each<[Type, unknown, unknown, TextRules?]>([
  ['string', 1001, '1001'],
  ['string', ' 01001 ', ' 01001 '],
  ['json', { sizes: new Map([['S', 1]]), tags: new Set(['a']) }, { sizes: { S: 1 }, tags: ['a'] }],
  ['json', [new PrintedNumber('19.90')], [19.9]],
  ['int', ' 007 ', 7],
  ['int', '12.0', 12],
  ['int', '1 234', 1234],
  ['int', '1.234.567', 1234567],
  ['int', '1,000', 1000, { decimalSeparator: '.' }],
  ['int', '2.000', 2000, { thousandsSeparator: '.' }],
  ['int', '', null],
  ['long', '-9223372036854775808', -(2n ** 63n)],
  ['long', '1e3', 1000n],
  ['money', '12,5', '12.50'],
  ['money', '1.234,56', '1234.56'],
  ['money', '1,234.56', '1234.56'],
  ['money', "1'234.5", '1234.50'],
  ['money', '12,34,567.00', '1234567.00'],
  ['money', '12,50-', '-12.50'],
  ['money', '-0.000', '0.00'],
  ['money', 0.1 + 0.2, '0.30'],
  ['money', '-2.345', '-2.35', { round: true }],
  ['money', '1.234', '1234.00', { decimalSeparator: ',' }],
  ['money', Object(19.9), '19.90', { decimalSeparator: ',' }],
  ['decimal', '0,123', '0.123'],
  ['decimal', '1.234', '1.234'],
  ['decimal', 0.1234567890123456, '0.1234567890123456'],
  ['decimal', 1e-7, '0.0000001'],
  ['double', '1,5E3', 1500],
  ['boolean', 'YES', true],
  ['boolean', 0, false],
  ...[
    '2026-04-03',
    '2026/4/3',
    '20260403',
    '3.4.2026',
    '03-Apr-2026',
    'April 3, 2026',
    '3. April 2026',
    '2026-04-03T00:00:00',
    '2026-04-03+02:00',
  ].map((text): [Type, string, string] => ['date', text, '2026-04-03']),
  ['date', '13/04/2026', '2026-04-13'],
  ['date', '04/13/2026', '2026-04-13'],
  ['date', '03/04/2026', '2026-04-03', { dateOrder: 'dmy' }],
  ['date', "3 of Apr '26", '2026-04-03', { dateFormat: "d 'of' MMM ''yy" }],
  ['date', '3.4.26', '2026-04-03', { dateFormat: 'yyMMdd|d.M.yy' }],
  ['date', new Date(2026, 3, 3), '2026-04-03'],
  ['date', new Date('2026-04-03'), '2026-04-03'],
  ['time', '12:05 AM', '00:05:00'],
  ['timestamp', '2026-04-03 10:00', utc('2026-04-03T10:00')],
  ['timestamp', '2026-04-03T10:00:00.500000+02:00', utc('2026-04-03T08:00:00.5')],
  ['timestamp', 'Fri, 03 Apr 2026 10:00:00 GMT', utc('2026-04-03T10:00')],
  ['timestamp', '0099-01-01', utc('0099-01-01T00:00')],
  ['timestamp', '29.03.2026 03:30', utc('2026-03-29T01:30'), { timeZone: 'Europe/Berlin' }],
  ['timestamp', '2026-04-03T10:00:00.123456', utc('2026-04-03T10:00:00.123'), { round: true }],
  ['binary', 'AP8=', Buffer.from([0, 255])],
])('%s reads %p as %p', (type, value, expected, rules = undefined) => {
  expect(convert(type, value, rules)).toEqual(expected);
});

test.each<[Type, unknown, string, TextRules?]>([
  ['string', 'a\0b', 'NUL'],
  ['string', {}, 'is not text'],
  ['json', { rate: NaN }, 'NaN'],
  ['json', [new PrintedNumber('0.12345678901234567890')], 'more digits'],
  ['int', '2147483648', 'is outside'],
  ['int', '1.5', 'not a whole number'],
  ['int', '2.000', 'set decimalSeparator'],
  ['int', '0x10', 'not a number'],
  ['int', true, 'not a number'],
  ['long', 2 ** 53, 'give it as text'],
  ['long', '9223372036854775808', '64 bits'],
  ['long', '1e999999999', 'out of range'],
  ['money', '1,234', 'set decimalSeparator'],
  ['money', '1.005', 'more than 2 decimals'],
  ['money', '12345678', 'more than 7 digits'],
  ['money', '9999999.995', 'more than 7 digits', { round: true }],
  ['money', '1,23,4', 'not a number'],
  ['money', '12.50', 'with decimalSeparator ","', { decimalSeparator: ',' }],
  ['money', '€ 5', 'not a number'],
  ['double', NaN, 'finite'],
  ['boolean', 'maybe', 'true or false'],
  ['date', '03/04/2026', 'set dateOrder'],
  ['date', '13/04/2026', 'does not exist', { dateOrder: 'mdy' }],
  ['date', '3.4.26', 'set dateFormat'],
  ['date', '2026-02-29', 'does not exist'],
  ['date', '2026-04-03T10:00', 'has a time of day'],
  ['date', 46115, 'set dateEpoch'],
  ['time', '24:00', 'does not exist'],
  ['timestamp', '2026-04-03T10:00:00.123456', 'round=true'],
  ['timestamp', '2026-03-29 02:30', 'does not happen', { timeZone: 'Europe/Berlin' }],
  ['timestamp', '2026-10-25 02:30', 'happens twice', { timeZone: 'Europe/Berlin' }],
  ['uuid', '123', 'not a UUID'],
  ['binary', 'not base64!', 'Base64'],
])('%s refuses %p', (type, value, message, rules = undefined) => {
  expect(() => convert(type, value, rules)).toThrow(message);
});

test.each([[['12,50', '1.234']], [['1.234', '12,50']]])(
  '%j in one input is refused, since the point may mark thousands',
  ([first, second]) => {
    const [read, reading] = [scalarConverter(shapeOf('decimal')), new Reading()];
    read(first, reading);
    expect(() => read(second, reading)).toThrow('has both 1.234 and 12,50; set decimalSeparator');
  },
);

test('an amount as any locale prints it is read exactly', () => {
  const locales = fc.constantFrom('en-US', 'de-DE', 'fr-FR', 'de-CH', 'en-IN', 'sv-SE');
  fc.assert(
    fc.property(fc.integer({ min: -999_999_999, max: 999_999_999 }), locales, (cents, locale) => {
      expect(convert('money', (cents / 100).toLocaleString(locale, { minimumFractionDigits: 2 }))).toBe(
        (cents / 100).toFixed(2),
      );
    }),
    { seed: 1, numRuns: 300 },
  );
});
