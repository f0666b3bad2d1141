import { Line, type Setting } from './model';

export function childrenContract(setting: Setting) {
  const articles = async () => (await setting.shop.lines.findAll()).map(({ article }) => article);

  test('a reference is stored as a key, searched by key or object, and loaded on demand', async () => {
    const { firms, orders } = setting.shop;
    const firm = await firms.create({ name: 'Acme' });
    await orders.createAll([{ firm }, { firm: firm.id }, {}]);
    const found = await orders.findAll({ where: { firm } });
    expect(found.map((order) => order.firm!.id)).toEqual([firm.id, firm.id]);
    expect((await found[0].firm!.load()).name).toBe('Acme');
    expect(await orders.count({ firm: null })).toBe(1);
  });

  test('a reference must lead somewhere', async () => {
    const { firms, orders } = setting.shop;
    const firm = firms.newInstance({ name: 'Acme' });
    const order = orders.newInstance();
    order.firm = firm;
    await expect(orders.create(order)).rejects.toThrow('has no key yet');
    await expect(orders.create({ firm: 10 ** 12 })).rejects.toMatchObject({ constraint: 'reference' });
    await firms.create(firm);
    await orders.create(order);
    await expect(firms.delete(firm)).rejects.toMatchObject({ constraint: 'reference' });
    expect(firm.isNew()).toBe(false);
  });

  test('nested children are stored with their parents', async () => {
    const { orders } = setting.shop;
    await orders.createAll(
      [1, 2, 3].map((number) => ({ number, lines: Array(number - 1).fill({ article: `of ${number}` }) })),
    );
    const lines = await Promise.all((await orders.findAll()).map((order) => order.lines.load()));
    expect(lines.map((each) => each.map(({ article, quantity }) => `${quantity} ${article}`))).toEqual([
      [],
      ['1 of 2'],
      ['1 of 3', '1 of 3'],
    ]);
  });

  test('a bad child is named by its path, and its parent is not stored', async () => {
    const { orders } = setting.shop;
    await expect(orders.create({ lines: [{ article: 'a' }, { quantity: 1.5 }] })).rejects.toMatchObject({
      problems: [
        { property: 'lines[1].quantity', message: '1.5 is not a whole number' },
        { property: 'lines[1].article', message: 'is required' },
      ],
    });
    expect(await orders.count()).toBe(0);
  });

  test('children that are added are stored by the next create or save', async () => {
    const { orders } = setting.shop;
    const [order, line] = [orders.newInstance(), new Line({ article: 'a' })];
    order.lines.add(line);
    await orders.create(order);
    order.lines.add({ article: 'b' });
    await orders.save(order);
    await orders.save(order);
    expect([line.order.id, line.isNew(), await articles()]).toEqual([order.id, false, ['a', 'b']]);
  });

  test('upsert replaces the children that it is given, and only those of its own object', async () => {
    const { orders } = setting.shop;
    const order = await orders.create({ lines: [{ article: 'a' }, { article: 'b' }] });
    const other = await orders.create({ lines: [{ article: 'other' }] });
    const [, b] = await order.lines.load();
    await orders.upsert({ id: order.id, remark: 'children stay' });
    await orders.upsert({ id: order.id, lines: [{ id: b.id, article: 'B' }, { article: 'c' }] });
    expect(await articles()).toEqual(['B', 'other', 'c']);
    await expect(orders.upsert({ id: other.id, lines: [{ id: b.id }] })).rejects.toThrow('belongs to another Order');
  });

  test('children go with their parent', async () => {
    const { orders } = setting.shop;
    await orders.createAll([1, 2, 3].map((number) => ({ number, lines: [{ article: `of ${number}` }] })));
    await orders.delete(await orders.findOne());
    expect(await orders.deleteAll({ number: 3 })).toBe(1);
    expect(await articles()).toEqual(['of 2']);
  });
}
