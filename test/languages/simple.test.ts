import { VirtualTimeScheduler } from 'rxjs';
import { startEngine } from '../support/engine';
import { evaluate, holds, type Message, refusal, tag } from './evaluate';

class Order {
  id = 7;
  lines = [
    { sku: 'A', qty: 2 },
    { sku: 'B', qty: 5 },
  ];
  customer = null;
  #rate = 2;
  static LIMIT = 99;
  get total() {
    return 19.5;
  }
  getCurrency() {
    return 'EUR';
  }
  isPaid() {
    return true;
  }
  times(factor: number) {
    return this.#rate * factor;
  }
  async carrier() {
    return { name: 'Fastway' };
  }
}

const headers = {
  n: 41,
  ten: '10',
  padded: '007',
  price: '1.50',
  word: 'Blue Widget',
  flag: true,
  key: 'word',
  'ship.to': 'dock 4',
  list: ['a', 'b', 'c'],
  map: new Map([['a b', 1]]),
  json: { size: 'XL', nested: { deep: [1, 2] } },
  bytes: Buffer.from('größe'),
  big: 9007199254740993n,
  when: new Date('2026-03-29T01:30:05.007Z'),
  CamelFileName: 'sub.d/a.tar.gz',
  CamelFileLastModified: Date.UTC(2026, 0, 2),
};
const message = { body: new Order(), headers };
const options = {
  beans: {
    pricing: { quote: async (body: Order) => ({ net: body.total }), add: (a: number, b: number) => a + b },
    limit: 5,
  },
  classes: { Order },
  properties: { shop: 'Quillby Tools' },
};
const simple = (text: string, given: Message = message) => evaluate(tag('simple', text), given, options);

test.each<[string, unknown]>([
  ['${header.n}', 41],
  ['n=${in.headers.N}, [${header.none}]\\t\\}', 'n=41, []\t}'],
  ['${header[ship.to]} ${header.ship.to} $simple{headers:n}', 'dock 4 dock 4 41'],
  ['${header.${header.key}}', 'Blue Widget'],
  ['${header.n}++', 42],
  ['${header.ten}-- left, ${header.n}--x', '9 left, 41--x'],
  ['{"n": ${header.n}, "cost": "$5"}', '{"n": 41, "cost": "$5"}'],
  ['${headerAs(padded, Integer)}', 7],
  ['${headers.size}', Object.keys(headers).length],
  ['is ${header.bytes}', 'is größe'],
  ['${header.bytes.toUpperCase()}', 'GRÖSSE'],
  ['${header.list} ${header.json}', '[a, b, c] {size=XL, nested={deep=[1, 2]}}'],
  ['${routeId} ${null}', 'route1 '],
  [
    '${file:name.noext} ${file:name.noext.single} ${file:ext} ${file:name.ext.single} ${file:onlyname.noext}',
    'sub.d/a sub.d/a.tar tar.gz gz a',
  ],
  [
    '${body.id} ${body.total} ${body.getTotal()} ${body.currency} ${body.paid} ${body.isPaid}',
    '7 19.5 19.5 EUR true true',
  ],
  ['${body.times(${header.n})}', 82],
  ['${body.lines[last].sku}${body.lines[last-1][sku]}${body.lines.get(1).getQty()}${body.lines.size()}', 'BA52'],
  ['by ${body.carrier().name.toLowerCase()} for ${body.id}', 'by fastway for 7'],
  ['${body.customer?.name}', null],
  ['${body.discount?.rate}', null],
  ['${header.none.length()}', null],
  ['${header.list[7]?.length()}', null],
  ["${header.map['a b']} ${header.map.containsKey('x')} ${header.map.keySet()}", '1 false [a b]'],
  ['${header.json.size} ${header.json.size()} ${header.json.nested.deep[1]} [${header.json.none}]', 'XL 2 2 []'],
  ["${header.word.replaceAll('(\\w+) (\\w{6})', '$2, $1')}", 'Widget, Blue'],
  ["${header.word.replace('e', '$&')}", 'Blu$& Widg$&t'],
  ["${header.word.replace(' ', ',').concat('}')}", 'Blue,Widget}'],
  ["${header.price.split('0')}", ['1.5']],
  ["${header.word.split('', 3)}", ['B', 'l', 'ue Widget']],
  ['${header.word.hashCode()}', 1749216458],
  ['${header.n.doubleValue()} ${header.when.time}', `41.0 ${headers.when.getTime()}`],
  ['${body.class.simpleName} ${header.word.getClass().getName()} ${bodyType}', 'Order java.lang.String Order'],
  [
    "${exchange.getIn().getHeader('n')} ${exchange.message.headers[ten]} ${exchange.getProperty('x', 'none')}",
    '41 10 none',
  ],
  ["${exchange.in.getHeader('padded', Integer.class)}", 7],
  ['${bodyAs(Order).id}', 7],
  [
    '${date-with-timezone:header.when:Europe/Berlin:EEE d MMM yy HH:mm:ss.SSS z XXX}',
    'Sun 29 Mar 26 03:30:05.007 CEST +02:00',
  ],
  ["${date-with-timezone:header.when-1h30m+5s:GMT+05:30:yyyy-MM-dd'T'h:mm:ss a}", '2026-03-29T5:30:10 AM'],
  ['${date-with-timezone:file:UTC:yyyyMMdd}', '20260102'],
  ["${properties:shop}, ${properties:none:it's a:b}, ${propertiesExist:!shop}", "Quillby Tools, it's a:b, false"],
  ['${env.PATH}', process.env.PATH],
  ['${sys.file.separator}', '/'],
  ['${ref:limit}', 5],
  ['${bean:pricing.quote.net} ${bean:pricing?method=add(1, ${header.n})}', '19.5 42'],
  ['${type:com.example.Order.LIMIT} ${type:org.apache.camel.Exchange.FILE_NAME}', '99 CamelFileName'],
  ["${iif(${header.n} > 40 && ${header.word} contains 'a,b', 'big', 'small')}", 'small'],
  ["${header.n > 40 ? 'big' : 'small'}", 'big'],
  ["${header.none} ?: 'guest'", 'guest'],
  ["Hello ${header.none ?: 'guest'}", 'Hello guest'],
  ['${replace(Blue,&empty;,${header.word})}', ' Widget'],
  ['${substring(1,2,${header.word})}', 'lue Widg'],
  ["${substringBetween(${header.word}, 'l', 'g')} ${uppercase('a')} ${pad(${header.n}, -4, '0')}", 'ue Wid A 0041'],
  ["${join('&', 'id=', ${header.list})}", 'id=a&id=b&id=c'],
  ['${hash(${header.ten},MD5)}', 'd3d9446802a44259755d38e6d163e820'],
  ['${empty(list)}', []],
  ['${list(1, ${header.ten}).size()} ${map(a, 1)[a]} ${size(${header.list})} ${length(${header.word})}', '2 1 3 11'],
  [
    '${sum(0.1, 0.2, ${header.price})} ${sum(${header.big}, -1)} ${max(9, ${header.ten})} ${abs(-3)}',
    '1.80 9007199254740992 10 3',
  ],
  ['${convertTo(${header.padded}, Long)}', 7],
  ['${not(${header.flag})}', false],
  ['${toJson(${list(${header.big}, ${header.map})})}', '[9007199254740993,{"a b":1}]'],
])('%s', async (text, expected) => {
  expect(await simple(text)).toEqual(expected);
});

test.each<[string, unknown, unknown]>([
  ['${bodyOneLine}', 'a\r\nb\n', 'ab'],
  ['${collate(2)}', [1, 2, 3], [[1, 2], [3]]],
  ['${skip(1)}', 'a,b,c', ['b', 'c']],
  ['${prettyBody}', '{"a":[1.0,{}],"b":"x, y"}', '{\n  "a": [\n    1.0,\n    {}\n  ],\n  "b": "x, y"\n}'],
  ['${prettyBody}', '<a><b>1</b></a>', '<a>\n  <b>1</b>\n</a>'],
  ['${xpath(/a/@id)}!', '<a id="4"/>', '4!'],
  ["${jsonpath($.a[?(@.b == ')')].c)}", '{"a":[{"b":")","c":3}]}', [3]],
  ["${bodyAs(Document).documentElement.getAttribute('id')}", Buffer.from('<a id="4"/>'), '4'],
])('%s of %j', async (text, body, expected) => {
  expect(await simple(text, { body })).toEqual(expected);
});

test.each<[string, boolean]>([
  ["${header.padded} == '7'", true],
  ["${header.price} == '1.5'", true],
  ["${header.flag} == 'TRUE'", true],
  ['${header.none} == null', true],
  ['${header.none} < 5', false],
  ['${header.none} != 5', true],
  ['${header.big} == 9007199254740992', false],
  ["${header.big} > '9007199254740992'", true],
  ["${header.ten} > '9'", true],
  ['${header.price} < 1.75', true],
  ["${header.when} > '2026-01-01'", true],
  ["${header.word} =~ 'blue widget'", true],
  ["${header.word} !=~ 'blue widget'", false],
  ["${header.bytes} contains 'öß'", true],
  ["${header.list} contains 'b' and ${header.list} not contains ','", true],
  ["${header.word} regex '(?i)blue\\s\\p{Alpha}+'", true],
  ["${header.word} regex 'Blue|x'", false],
  ["${header.n} in '40,41' && 'c' in ${header.list}", true],
  ['${header.price} range 1..2', true],
  ["${header.word} is 'java.lang.String' && ${body} is Order && ${header.n} !is 'String'", true],
  ['${header.n}++ == 42', true],
  ["${header.word} !startsWith 'Red' && ${header.word} ends with 'et'", true],
  ['true || false && false', false],
  ['${header.flag} || ${body.customer.name}', true],
  ["${body.carrier().name} == 'Fastway'\n  && ${bean:pricing.quote.net} > 20", false],
])('the condition %s is %s', async (text, expected) => {
  expect(await holds(tag('simple', text), message, options)).toBe(expected);
});

test.each([
  ['Hi ${heder.name}', /character 4 .*did you mean \$\{header\.name\}\?/],
  ['${body', /not closed; add a \}/],
  ['${file:nme}', /did you mean name\?/],
  ['${date:now:yyyy-MM-ddTHH}', /put text in quotes, as in 'T'/],
  ['${date-with-timezone:now:Europe/Berlyn:HH}', /unknown time zone/],
  ['${bodyAs(Strng)}', /did you mean String\?/],
  ['${random(5,1)}', /maximum above 5/],
  ['${replace(a)}', /write replace\(from, to, input\?\)/],
  ['${properties:none}', /property none is not set/],
  ['${bean:pricing.qoute}', /did you mean quote\?/],
  ['${out.body}', /no out message/],
  ['${jq(.a)}', /use jsonpath/],
  ["${body.replaceAll('(', '')}", /regular expression \( is not valid/],
])('%s is refused at load', async (text, advice) => {
  expect(await refusal(tag('simple', text), options)).toMatch(advice);
});

test.each([
  ['${body} = 1', /character 9 .*did you mean ==\?/],
  ["${body} contians 'x'", /did you mean contains\?/],
  ['${body} == gold', /write 'gold' for text/],
  ['${body} ==', /at the end of the expression: a value is missing/],
  ['(${body} == 1)', /no brackets/],
  ["${body} range '1-9'", /like '1\.\.9'/],
  ["${body} == 'x", /quote is not closed/],
])('the condition %s is refused at load', async (text, advice) => {
  expect(await refusal(tag('simple', text, 'resultType="Boolean"'))).toMatch(advice);
});

test.each([
  ['${body.customer.name}', /\.customer is null.*write \.customer\?\.name/],
  ['${body.totl}', /did you mean total\?/],
  ['${header.word.substring(20)}', /index 20 is out of range/],
  ['${header.list[3]}', /index 3 is out of range/],
  ['${header.word}++', /"Blue Widget" cannot be converted/],
  ['${iif(${header.word} > 5, a, b)}', /not a number/],
  ['${date:header.none:HH}', /no date in header.none/],
])('%s fails the message', async (text, reason) => {
  await expect(simple(text)).rejects.toThrow(reason);
});

test('an alias that does not show among the keys is found', async () => {
  const body = Object.defineProperty({ id: 4 }, 'ID', { value: 4 });
  expect(await simple('${body[ID]} ${body.keySet()}', { body })).toBe('4 [id]');
});

test('random stays below its maximum, and ids differ', async () => {
  expect(await simple('${random(3,4)}')).toBe(3);
  const [first, second] = String(await simple('${uuid} ${uuid}')).split(' ');
  expect(first).not.toBe(second);
});

test("now is the engine's clock", async () => {
  const scheduler = new VirtualTimeScheduler();
  expect(await evaluate(tag('simple', '${date-with-timezone:now+24h:UTC:yyyy-MM-dd}'), {}, { scheduler })).toBe(
    '1970-01-02',
  );
});

test('a caught error, variables of each scope and the original body', async () => {
  const { engine } = await startEngine(`
    <route id="first"><from uri="direct:set"/>
      <setVariable name="global:g"><constant>1</constant></setVariable>
      <setVariable name="route:r"><constant>2</constant></setVariable>
    </route>
    <route><from uri="direct:get"/>
      <setVariable name="own"><simple>\${list(3)}</simple></setVariable>
      <setHeader name="g"><variable>global:g</variable></setHeader>
      <setBody><constant>changed</constant></setBody>
      <doTry><throwException exceptionType="java.io.IOException" message="down"/>
        <doCatch><exception>java.lang.Exception</exception></doCatch></doTry>
      <setBody><simple>\${header.g} \${variable.route:first:r} [\${variable.route:r}] \${variable.own[0]} \${originalBody} \${exception.class.name}: \${exception.message}</simple></setBody>
    </route>`);
  await engine.send('direct:set');
  expect(await engine.request('direct:get', 'sent')).toBe('1 2 [] 3 sent java.io.IOException: down');
});

test('skip and collate keep a stream of records a stream', async () => {
  async function* endless() {
    for (let next = 0; ; next++) yield next;
  }
  const first = async (text: string) =>
    (await ((await simple(text, { body: endless() })) as AsyncIterable<unknown>)[Symbol.asyncIterator]().next()).value;
  expect([await first('${skip(2)}'), await first('${collate(2)}')]).toEqual([2, [0, 1]]);
});
