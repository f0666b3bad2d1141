import { parseQuery } from '../../src/components/sql/parse-query';

const show = (sql: string, syntax = {}) =>
  parseQuery(sql, { kind: 'postgres', placeholder: '#', allowNamed: true, allowExpressions: true, ...syntax })
    .map((part) =>
      typeof part === 'string'
        ? part
        : `<${[part.kind, part.isList && 'list', part.name ?? part.template].filter(Boolean).join(' ')}>`,
    )
    .join('');

test.each([
  ['select \'#\', "#", $$#$$ from t where a = # -- #', 'select \'#\', "#", $$#$$ from t where a = <position>  '],
  [
    'select :#größe::int, :?b where c in (:#in:cs) and d ?? e',
    'select <name größe>::int, <name b> where c in (<name list cs>) and d ?? e',
  ],
  [
    "select :#${date:now:'T'} where a in (:#in:${body[${header.k}]})",
    "select <value ${date:now:'T'}> where a in (<value list ${body[${header.k}]}>)",
  ],
  [
    "insert into t (a, b) values ('${body['a']}', ${b})",
    "insert into t (a, b) values (<text ${body['a']}>, <bare ${b}>)",
  ],
  [
    "update t set a = ${a}, b = lower(${b}) where c like 'it''s ${c}%'",
    "update t set a = <bare ${a}>, b = lower(<bare ${b}>) where c like <text it's ${c}%>",
  ],
  [
    'select 1 where a between ${a} and ${b} and c in (${c}) limit ${d}',
    'select 1 where a between <bare ${a}> and <bare ${b}> and c in (<bare list ${c}>) limit <bare ${d}>',
  ],
])('binds the values of %s', (sql, parts) => {
  expect(show(sql)).toBe(parts);
});

test.each([
  '${body}',
  'select * from ${table}',
  'select * from t_${year}',
  'select * from "${table}"',
  'select a, ${column} from t',
  'select count(${column}) from t',
  'select * ${rest}',
  'select 1 from t where ${column} = 1',
  'select 1 from t where a = 1 and (${condition})',
  'select 1 from t where a = ${table}.b',
  'select 1 from t order by a, ${column}',
  'select 1 from t order by a ${direction}',
  'insert into t (a, ${column}) values (1, 2)',
  'update t set a = 1, ${assignment}',
  "select 1 where a > date '${day}'",
])('refuses to splice into %s', (sql) => {
  expect(() => show(sql)).toThrow('only values can be bound');
});

test.each([
  ['-- nothing', 'no SQL'],
  ['commit', 'cannot begin or end a transaction'],
  ['delete from a; delete from b', 'several statements'],
  ['select :#a, #', 'both named and positional'],
  ['select :#${body', 'lacks its closing }'],
])('refuses %s', (sql, message) => {
  expect(() => show(sql)).toThrow(message);
});

test("quotes are read in the database's own way", () => {
  expect(show("select 'a\\' #', #", { kind: 'mysql' })).toBe("select 'a\\' #', <position>");
  expect(show("select 'a\\', #")).toBe("select 'a\\', <position>");
});

test('another placeholder leaves # to the database', () => {
  expect(show("select a #> '{b}' where c = :@c", { placeholder: '@' })).toBe("select a #> '{b}' where c = <name c>");
});
