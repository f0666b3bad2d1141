import type { Setting } from './model';

const FULL = {
  text: 'Müller & Söhne <"東京"> 😀\ttab\r\nline \\N \\ \'; -- ]]> ? $1',
  short: -32768,
  int: 2147483647,
  long: 9007199254740993n,
  double: 0.1 + 0.2,
  price: '9999999999.90',
  exact: '-12345678901234567890.0000000001',
  flag: false,
  day: '2026-03-29',
  clock: '02:30:00.250',
  moment: new Date('2026-03-29T02:30:00.123Z'),
  token: '0b9c2f1e-7a44-4c0e-9d55-3f2a6b8c1d00',
  bytes: Buffer.from([0, 255, 92, 10, 39]),
  data: { list: [1, 'two', null], nested: { ok: true } },
  size: 'M' as const,
  period: { year: 2026, month: 4 },
  address: { city: 'Leeds', position: { north: 53.8 } },
  scores: ['1.5', '1.5', '-0.5'],
  tags: new Set(['b', 'a']),
  phones: new Map([
    ['office', '+44 113'],
    ['fax', ''],
  ]),
  stops: [{ city: 'York', arrival: new Date('1969-12-31T23:59:59.999Z') }],
};

export function valuesContract(setting: Setting) {
  test('every type comes back as it went in, one by one, in bulk and by a save', async () => {
    const { samples } = setting.shop;
    await samples.create(FULL);
    await samples.createAll(Array.from({ length: 150 }, () => FULL));
    await samples.save((await samples.create({})).assign(FULL));
    const shop = (await setting.reopen?.()) ?? setting.shop;
    const all = await shop.samples.findAll();
    expect(all).toHaveLength(152);
    for (const sample of [all[0], all[1], all[151]]) {
      expect({ ...sample }).toMatchObject(FULL);
      expect(sample.isDirty()).toBe(false);
    }
  });

  test('missing values are null, and missing collections empty', async () => {
    const { samples } = setting.shop;
    const { id } = await samples.create({ address: { city: null } });
    const found = (await samples.findById(id))!.toJSON();
    const present = Object.keys(FULL).filter((name) => found[name] !== null);
    expect(Object.fromEntries(present.map((name) => [name, found[name]]))).toEqual({
      scores: [],
      tags: [],
      phones: {},
      stops: [],
    });
  });

  test.each(['', ' padded ', 'null', 'BASE64:QQ==', '\u0001\u001f\uffff', '007', '2026-01-01', 'x'.repeat(70_000)])(
    'text number %# is kept exactly',
    async (text) => {
      const { samples } = setting.shop;
      await samples.create({ text, data: text });
      await samples.createAll([
        { text, data: text },
        { text, data: text },
      ]);
      expect((await samples.findAll()).map((sample) => [sample.text, sample.data])).toEqual(
        Array(3).fill([text, text]),
      );
      expect(await samples.count({ text })).toBe(3);
    },
  );

  test('the ends of each range are exact', async () => {
    const { samples } = setting.shop;
    const ends = [
      {
        long: -(2n ** 63n),
        double: 5e-324,
        day: '1000-01-01',
        moment: new Date('1000-01-01T00:00:00Z'),
        price: '-0.01',
        clock: '00:00:00',
      },
      {
        long: 2n ** 63n - 1n,
        double: 1.7976931348623157e308,
        day: '9999-12-31',
        moment: new Date('9999-12-31T23:59:59.999Z'),
        price: '0.00',
        clock: '23:59:59.999',
      },
    ];
    await samples.createAll(ends);
    expect((await samples.findAll()).map((sample) => ({ ...sample }))).toMatchObject(ends);
    expect(await samples.count({ long: 2n ** 63n - 2n })).toBe(0);
  });

  test('every single value can be searched for', async () => {
    const { samples } = setting.shop;
    await samples.createAll([FULL, {}]);
    const { data, scores, tags, phones, stops, ...single } = FULL;
    for (const [name, value] of Object.entries(single))
      expect([name, await samples.count({ [name]: value })]).toEqual([name, 1]);
    for (const [name, value] of Object.entries({ data, scores, tags, phones, stops })) {
      await expect(samples.count({ [name]: value })).rejects.toThrow('is not a single value');
    }
  });

  test('a value that does not fit names the record, the property and the value, and nothing is stored', async () => {
    const { samples } = setting.shop;
    await expect(
      samples.createAll([{ price: '1.50' }, { price: '1.505', address: { city: 'x'.repeat(41) } }]),
    ).rejects.toThrow(
      /Sample, record 2: price: "1.505" has more than 2 decimals; address.city: "x+" is longer than 40 characters/,
    );
    expect(await samples.count()).toBe(0);
  });

  test('changes inside embedded values and collections are saved', async () => {
    const { samples } = setting.shop;
    const sample = await samples.create(FULL);
    sample.address!.city = 'Hull';
    sample.tags.delete('a');
    sample.scores.length = 0;
    await samples.save(sample);
    expect((await samples.findById(sample.id))!.toJSON()).toMatchObject({
      address: { city: 'Hull' },
      tags: ['b'],
      scores: [],
    });
    sample.address = null;
    await samples.save(sample);
    expect((await samples.findById(sample.id))!.address).toBeNull();
  });
}
