import { evaluate, holds, refusal, tag } from './evaluate';

const converted = (type: string, body: unknown) => evaluate(tag('simple', '${body}', `resultType="${type}"`), { body });

test('a constant is not a template, and is converted at load', async () => {
  expect(await evaluate(tag('constant', 'a\\t${body}'))).toBe('a\\t${body}');
  expect(await evaluate(tag('constant', 'TRUE', 'resultType="boolean"'))).toBe(true);
  expect(await refusal(tag('constant', 'yes', 'resultType="Boolean"'))).toContain(
    '"yes" cannot be converted to Boolean',
  );
});

test('header, ref and method', async () => {
  const beans = {
    isBig: { matches: (exchange: { body: number }) => exchange.body > 5 },
    maths: { twice: async (body: number) => body * 2, nothing: () => undefined },
  };
  expect(await evaluate(tag('header', 'ID', 'resultType="Long"'), { headers: { id: '12' } })).toBe(12);
  expect(await holds(tag('ref', 'isBig'), { body: 6 }, { beans })).toBe(true);
  expect(await evaluate('<method bean="maths" method="twice" resultType="String"/>', { body: 6 }, { beans })).toBe(
    '12',
  );
  expect(await holds('<method ref="maths" method="nothing"/>', {}, { beans })).toBe(false);
  expect(await refusal(tag('ref', 'maths'), { beans })).toContain('no method evaluate or matches');
});

test.each<[string, unknown, unknown]>([
  ['java.lang.Integer', Buffer.from('-007'), -7],
  ['long', '9007199254740993', 9007199254740993n],
  ['Double', ' 1.25 ', 1.25],
  ['String', [1, { a: null }], '[1, {a=null}]'],
  ['byte[]', 'ä', Buffer.from('ä')],
  ['java.util.Date', '2026-02-28T10:00:00+01:00', new Date('2026-02-28T09:00:00Z')],
  ['java.util.List', new Set([1]), [1]],
  ['Integer', null, null],
])('%s from %p', async (type, body, expected) => {
  expect(await converted(type, body)).toEqual(expected);
});

test.each([
  ['Double', '3', '3.0'],
  ['Double', '12345678', '1.2345678E7'],
  ['java.math.BigDecimal', '019.90', '19.90'],
  ['BigDecimal', '12345678901234567.89', '12345678901234567.89'],
])('a %s from %s prints as %s and still counts', async (type, body, printed) => {
  const value = await converted(type, body);
  expect([String(value), Number(value)]).toEqual([printed, Number(body)]);
});

test.each<[string, unknown]>([
  ['Integer', '42\n'],
  ['Integer', ''],
  ['Integer', 1.5],
  ['Integer', '2147483648'],
  ['Long', 2 ** 60],
  ['Double', '1,5'],
  ['Double', '0x10'],
  ['Date', '2026-02-30'],
  ['Date', '03/04/2026'],
  ['List', 'a,b'],
  ['Character', 'ab'],
])('%s is not guessed from %j', async (type, body) => {
  await expect(converted(type, body)).rejects.toThrow(`cannot be converted to ${type}`);
});
