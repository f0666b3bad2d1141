import { setOrigin } from '../../../src/base/record-origin';
import { route, startShop, to } from './shop';

async function* streamOf<T>(items: T[]) {
  yield* items;
}

describe('what dao: takes', () => {
  test.each<[string, () => unknown]>([
    ['a list', () => [{ name: 'A', staff: 1 }, { name: 'B' }]],
    ['a stream', () => streamOf([{ name: 'A', staff: '1' }, new Map([['name', 'B']])])],
    [
      'rows by header, however spelt',
      () => [
        { ' NAME ': 'A', Staff_: ' 1 ', '': '' },
        { ' NAME ': 'B', Staff_: '', '': '' },
      ],
    ],
    [
      'rows of cells under a header',
      () =>
        streamOf([
          ['Name', 'STAFF', ''],
          ['A', '1', ''],
          ['B', ''],
        ]),
    ],
    ['a stream of XML fragments', () => streamOf(['<firm name="A" staff="1"/>', '<firm name="B"/>'])],
    ['JSON', () => '\ufeff [{"name": "A", "staff": 1}, {"name": "B", "staff": null}]'],
    ['JSON in UTF-16', () => Buffer.from('\ufeff[{"name": "A", "staff": 1}, {"name": "B"}]', 'utf16le')],
    [
      'XML',
      () => '<all><FIRM name="A"><Staff>1</Staff></FIRM><group><firm><name>B</name><staff/></firm></group></all>',
    ],
    [
      'XML with namespaces',
      () =>
        '<a xmlns="urn:a" xmlns:i="http://www.w3.org/2001/XMLSchema-instance"><firm name="A" staff="1" xml:lang="en"/><firm name="B"><staff i:nil="true"/></firm></a>',
    ],
  ])('%s', async (_, body) => {
    const { engine, stored } = await startShop();
    await engine.send('dao:Firm', body());
    expect(await stored('Firm', 'name', 'staff')).toEqual([
      ['A', 1],
      ['B', null],
    ]);
  });

  test('a write leaves the body as it was, and counts in a header', async () => {
    const { engine, seen } = await startShop(route(to('dao:Firm?operation=create') + to('bean:seen')));
    await engine.send('direct:in', '<firm name="A"/>');
    expect(seen).toMatchObject([{ body: '<firm name="A"/>', headers: { CamelDaoCount: 1 } }]);
  });

  test('a stream that an earlier step has used up is refused, not taken for empty', async () => {
    const { engine } = await startShop(route(to('dao:Firm') + to('dao:Firm?operation=upsert&by=name')));
    await expect(engine.send('direct:in', streamOf([{ name: 'A' }]))).rejects.toThrow('has been read already');
  });

  test('empty text is a missing value only where the format has no null', async () => {
    const { engine, stored } = await startShop();
    const rows = [
      setOrigin({ name: 'A', city: '' }, { line: 1 }),
      setOrigin({ name: 'B', city: '' }, { line: 2, hasNull: true }),
    ];
    await engine.send('dao:Firm', [...rows, { name: 'C', city: '' }]);
    expect(await stored('Firm', 'city')).toEqual([null, '', '']);
  });

  test('numbers in JSON stay exact', async () => {
    const { engine, stored } = await startShop();
    await engine.send(
      'dao:Firm',
      '{"name": "12345678901234567", "account": 9223372036854775807, "turnover": 1234567890.1}',
    );
    expect(await stored('Firm', 'name', 'account', 'turnover')).toEqual([
      ['12345678901234567', '9223372036854775807', '1234567890.10'],
    ]);
  });

  test('an embedded value comes nested or from flat columns', async () => {
    const { engine, stored } = await startShop();
    await engine.send('dao:Firm', { name: 'A', 'Address Street': 'High St', address_post_code: '01001' });
    await engine.send(
      'dao:Firm',
      '<firm name="B"><address street="High St"><postCode>01001</postCode></address></firm>',
    );
    expect(await stored('Firm', 'address')).toEqual(Array(2).fill({ street: 'High St', postCode: '01001' }));
  });

  test.each(['<tags><tag>a</tag><tag>b</tag></tags>', '<tag>a</tag><tag>b</tag>', '<tags>a</tags><tags>b</tags>'])(
    'a list as %s',
    async (tags) => {
      const { engine, stored } = await startShop();
      await engine.send('dao:Firm', `<firm name="A">${tags}</firm>`);
      expect(await stored('Firm', 'tags')).toEqual([['a', 'b']]);
    },
  );

  test.each([
    '<order><lines><line price="1" priceCurrency="EUR"/><line price="2"/></lines></order>',
    '<order><line><price currency="EUR">1</price></line><line><price>2</price></line></order>',
    '<order><orderLine price="1" price_currency="EUR"/><orderLine price="2"/></order>',
    '{"lines": [{"price": 1, "priceCurrency": "EUR"}, {"price": 2}]}',
  ])('children as %s', async (body) => {
    const { engine, stored } = await startShop();
    await engine.send('dao:Order', body);
    expect(await stored('OrderLine', 'order', 'price', 'priceCurrency')).toEqual([
      [1, '1.00', 'EUR'],
      [1, '2.00', null],
    ]);
  });

  test('options say how to read what is unusual', async () => {
    const { engine, stored } = await startShop();
    await engine.send('dao:Firm?element=company&ignore=rating', '<company name="A" rating="5"/>');
    await engine.send('dao:Firm?columns=name,turnover,founded&decimalSeparator=,&dateOrder=mdy', [
      'B',
      '1.234',
      '03/04/2026',
    ]);
    await engine.send('dao:Firm?dateFormat=dd MMM yy&round=true', {
      name: 'C',
      turnover: '0.005',
      founded: '04 Mar 26',
    });
    expect(await stored('Firm', 'name', 'turnover', 'founded')).toEqual([
      ['A', null, null],
      ['B', '1234.00', '2026-03-04'],
      ['C', '0.01', '2026-03-04'],
    ]);
  });

  test('an empty list of elements is no error, and elements beside the records are reported once', async () => {
    const { engine, logs, stored } = await startShop();
    await engine.send('dao:Firm', '<firms count="0"/>');
    for (const name of 'AB') await engine.send('dao:Firm', `<firms><firm name="${name}"/><frim name="x"/></firms>`);
    expect(await stored('Firm', 'name')).toEqual(['A', 'B']);
    expect(logs.filter(({ level }) => level === 'warn').map(({ message }) => message)).toEqual([
      expect.stringContaining('does not store <frim>'),
    ]);
  });
});

describe('what dao: refuses', () => {
  const row = (values: object, line: number) => setOrigin(values, { file: 'firms.csv', line });

  test.each<[unknown, string]>([
    [null, 'the body, which is empty'],
    ['name;city\nA;B', 'neither XML nor JSON; it takes objects'],
    ['{"name": ', 'not JSON'],
    [['A', 'Leeds'], 'set the option columns'],
    [[['A', 'Leeds']], 'first one names no property'],
    [[['name'], ['A', 'extra']], 'column 2: matches no property'],
    [[{ name: 'A' }, 7], 'Firm, record 2: expected an object, found 7'],
    [{ name: 'A', cty: 'x' }, 'cty: matches no property; did you mean city?'],
    [{ name: 'A', NAME: 'B' }, 'name: is given twice'],
    ['{"name": "A", "__proto__": {"staff": 1}}', '__proto__: matches no property'],
    ['<firm name="A"><city>x</city><city>y</city></firm>', 'city: is given twice'],
    ['<firm name="A"><city zone="1">x</city></firm>', 'city.zone: matches no property'],
    ['<firm name="A"><city><b>x</b></city></firm>', 'city: an object is not text'],
    ['<firm name="A">stray</firm>', '#text: matches no property'],
    ['<firm><name/></firm>', 'name: is required'],
    [
      '<companies><company name="A"/></companies>',
      'has no <Firm> element, but <companies>, <company>; name the right one in the option element',
    ],
    ['<company name="A"/>', 'has no <Firm> element'],
    [
      [row({ name: 'A' }, 2), row({ name: 'B', turnover: '1,234' }, 3)],
      'firms.csv:3: Firm: turnover: "1,234" may have a decimal mark or a thousands mark; set decimalSeparator',
    ],
    [[row({ name: 'A', founded: '03/04/2026' }, 2)], 'set dateOrder to dmy or mdy'],
    [[row({ name: 'A' }, 2), row({ name: 'A' }, 3)], 'firms.csv:3: Firm 1 has name "A" already'],
  ])('%j', async (body, message) => {
    const { engine, stored } = await startShop();
    await expect(engine.send('dao:Firm', body)).rejects.toThrow(message);
    expect(await stored('Firm', 'name')).toEqual([]);
  });
});
