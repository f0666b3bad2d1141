import { compiled, evaluate, holds, refusal, tag } from './evaluate';

const body =
  Buffer.from(`{"id": 9007199254740993, "order-no": "A1", "limit": 10, "customer": {"tier": "gold", "age": 3}, "items": [
  {"name": "Bolt", "price": 2.5, "tags": ["m4", "zinc"]}, {"name": "Nut", "price": 12, "tags": []}, {"name": "O'Ring", "price": 7.5, "sale": true}]}`);
const headers = { max: '5', field: 'order-no', at: 1, name: "O'Ring", names: ['Nut'] };

test.each<[string, unknown]>([
  ['$.id', 9007199254740993n],
  ['order-no', 'A1'],
  ["$.['customer'].tier", 'gold'],
  ['$.items[-1].price', 7.5],
  ['$.items[0:2].name', ['Bolt', 'Nut']],
  ['$..price', [2.5, 12, 7.5]],
  ['$.items[?(@.price < 10)].name', ['Bolt', "O'Ring"]],
  ['$..[?(@.price > $.limit)].name', ['Nut']],
  ["$.items[?(@.sale || !(@.price != '12' && @.name != 'x'))].price", [12, 7.5]],
  ['$.items[?(@.name =~ /b.*/i)].name', ['Bolt']],
  ["$.items[?(@.name nin ['Bolt', 'O\\'Ring'])].name", ['Nut']],
  ["$.items[?(@.tags contains 'zinc' || @.tags empty true)].name", ['Bolt', 'Nut']],
  ['$.items[?(@.tags.length() > 1)].name', ['Bolt']],
  ["$.customer[?(@.tier == 'gold')].age", [3]],
  ['$[?(@.id == 9007199254740992)]', []],
  ['$.items.length()', 3],
  ['$..price.min()', 2.5],
  ['$.items[?(@.price < ${header.max})].name', ['Bolt']],
  ["$.items[?(@.name == '${header.name}' || @.name in ${header.names})].price", [12, 7.5]],
  ['$.${header.field}', 'A1'],
  ['$.items[${header.at}].name', 'Nut'],
])('%s', async (path, expected) => {
  expect(await evaluate(tag('jsonpath', path), { body, headers })).toEqual(expected);
});

test.each([
  ['items.price < 3', true],
  ['items.price < 2', false],
  ["customer.tier == 'gold'", true],
  ['limit >= 10', true],
  ['$.items[?(@.price > 99)]', false],
])('the condition %s is %s', async (path, expected) => {
  expect(await holds(tag('jsonpath', path), { body })).toBe(expected);
});

test('options shape the result', async () => {
  const value = (path: string, attributes: string) =>
    evaluate(tag('jsonpath', path, attributes), { body, headers: { other: { a: 1 } } });
  expect(await value('$.items[1:2]', 'writeAsString="true"')).toEqual(['{"name":"Nut","price":12,"tags":[]}']);
  expect(await value('$..tier', 'resultType="String"')).toBe('gold');
  expect(await value('$..age', 'unpackArray="true"')).toBe(3);
  expect(await value('$.a', 'source="header:other"')).toBe(1);
  expect(await value('$.constructor', 'suppressExceptions="true"')).toBeNull();
  await expect(value('$.none', '')).rejects.toThrow('nothing is at $.none');
  await expect(evaluate(tag('jsonpath', '$.a'), { body: '{"a":' })).rejects.toThrow('not JSON');
});

test('a value from the message stays a value', async () => {
  const named = await compiled(tag('jsonpath', "$.items[?(@.name == '${header.x}')]"));
  expect(await named({ body, headers: { x: "' || @.name != '" } })).toEqual([]);
  const member = await compiled(tag('jsonpath', '$[${header.x}]', 'suppressExceptions="true"'));
  for (const x of ['*', '"id"', '?@.tier']) expect(await member({ body, headers: { x } })).toBeNull();
});

test.each([
  ['$.items[?(@.price <)]', 'expected a path, a number or text in quotes at ")]"'],
  ['$.items[(@.length-1)]', 'expected an index'],
  ["$.items[?(@.name.concat('x'))]", 'expected an operator'],
  ['$.items.lenght()', 'did you mean length?'],
  ['${header.path}', 'cannot come from a message'],
])('%s is refused at load', async (path, advice) => {
  expect(await refusal(tag('jsonpath', path))).toContain(advice);
});
