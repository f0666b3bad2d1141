import { ConstraintError, ObjectNotFoundError, StaleObjectError } from '../../../src/dao';
import { Firm, names, type Setting } from './model';

export function writesContract(setting: Setting) {
  test('create gives a key and dates, and leaves the object clean', async () => {
    const { firms } = setting.shop;
    const firm = new Firm({ name: 'Acme', note: 'not stored' });
    expect(await firms.create(firm)).toBe(firm);
    expect([typeof firm.id, firm.isNew(), firm.isDirty(), firm.closed, firm.note]).toEqual([
      'bigint',
      false,
      false,
      false,
      'not stored',
    ]);
    const found = (await firms.findById(firm.id))!;
    expect([found.name, found.note, found.creationDate, found.equals(firm)]).toEqual([
      'Acme',
      null,
      firm.changeDate,
      true,
    ]);
    await expect(firms.create(firm)).rejects.toThrow('is stored already');
  });

  test('keys are never used again, not even after a restart', async () => {
    const first = await setting.shop.firms.create({ name: 'A' });
    await setting.shop.firms.deleteAll();
    const shop = (await setting.reopen?.()) ?? setting.shop;
    expect((await shop.firms.create({ name: 'B' })).id).toBeGreaterThan(first.id!);
  });

  test('a key that is given is kept, and generated ones go on above it', async () => {
    const { tickets, samples } = setting.shop;
    const high = 2n ** 53n + 1n;
    await samples.createAll([{ id: high }, {}]);
    expect((await samples.findAll()).map(({ id }) => id)[0]).toBe(high);
    expect((await samples.create({})).id).toBeGreaterThan(high + 1n);
    await expect(samples.create({ id: high })).rejects.toMatchObject({ constraint: 'unique' });
    expect((await tickets.findById((await tickets.create({ seat: 9 })).id))!.seat).toBe(9);
  });

  test('any text can be an assigned key', async () => {
    const { articles } = setting.shop;
    const codes = ['../../up', 'a', 'A', '.', "it's 100%", 'Ünï/\\:*'];
    await articles.createAll(codes.map((code) => ({ code, title: code })));
    expect((await articles.findByIds(codes)).map(({ id, title }) => [id, title])).toEqual(
      codes.map((code) => [code, code]),
    );
    expect(await articles.count()).toBe(codes.length);
    await expect(articles.create({ title: 'no code' })).rejects.toThrow('code: is required');
  });

  test('objects in a bulk load get their keys in order', async () => {
    const { firms } = setting.shop;
    const objects = Array.from({ length: 120 }, (_, n) => new Firm({ name: `F${n}` }));
    expect(await firms.createAll(objects)).toBe(120);
    expect((await firms.findAll()).map(({ id, name }) => [id, name])).toEqual(
      objects.map(({ id, name }) => [id, name]),
    );
  });

  test('save writes only what changed, so two writers of different properties both win', async () => {
    const { firms } = setting.shop;
    const one = await firms.create({ name: 'Acme', creationDate: '2020-01-01', changeDate: '2020-01-01' });
    const other = (await firms.findById(one.id))!;
    await firms.save(one.assign({ city: 'Leeds' }));
    await firms.save(other.assign({ staff: 7 }));
    await firms.refresh(one);
    expect([one.city, one.staff, one.creationDate!.getUTCFullYear()]).toEqual(['Leeds', 7, 2020]);
    expect(one.changeDate!.getUTCFullYear()).toBeGreaterThan(2020);
  });

  test('a version refuses the second of two writers', async () => {
    const { orders } = setting.shop;
    const one = await orders.create({ number: 1 });
    const other = (await orders.findById(one.id))!;
    await orders.save(one.assign({ remark: 'first' }));
    expect(one.version).toBe(1);
    await expect(orders.save(other.assign({ remark: 'second' }))).rejects.toThrow(StaleObjectError);
    await expect(orders.delete(other)).rejects.toThrow(StaleObjectError);
    await expect(orders.upsert({ id: one.id, version: 0, remark: 'third' })).rejects.toThrow(StaleObjectError);
    expect(await orders.updateAll({ number: 1 }, { year: 2026 })).toBe(1);
    await expect(orders.save(one)).rejects.toThrow(StaleObjectError);
    expect((await orders.refresh(other)).toJSON()).toMatchObject({ remark: 'first', year: 2026, version: 2 });
  });

  test('a deleted object cannot be saved or refreshed', async () => {
    const { firms, articles } = setting.shop;
    const [firm, article] = [await firms.create({ name: 'Acme' }), await articles.create({ code: 'x' })];
    await articles.save(article);
    expect([await firms.deleteById(firm.id), await firms.deleteById(firm.id), await articles.deleteAll()]).toEqual([
      true,
      false,
      1,
    ]);
    await expect(firms.save(firm)).rejects.toThrow(ObjectNotFoundError);
    await expect(firms.refresh(firm)).rejects.toThrow(ObjectNotFoundError);
    await expect(articles.save(article)).rejects.toThrow(ObjectNotFoundError);
  });

  test('all the deletes', async () => {
    const { firms } = setting.shop;
    await firms.createAll([...'ABCDEFGH'].map((name) => ({ name, closed: name > 'F' })));
    const [a, b, c, d] = await firms.findAll();
    expect([await firms.delete(a), await firms.delete([a, b]), await firms.delete(null), a.isNew()]).toEqual([
      1,
      1,
      0,
      true,
    ]);
    expect(await firms.deleteByIds([c.id, d.id, 10n ** 15n])).toBe(2);
    expect(await firms.deleteDefaultAll()).toBe(2);
    expect(await firms.deleteAll({ name: 'G' })).toBe(1);
    await expect(firms.deleteAll({ name: undefined })).rejects.toThrow('name: is undefined');
    expect(names(await firms.findAll())).toEqual(['H']);
  });

  test('unique values are enforced, and missing ones clash with nothing', async () => {
    const { firms, orders } = setting.shop;
    await firms.createAll([{ name: 'Acme' }, { name: 'acme' }]);
    await expect(firms.createAll([{ name: 'New' }, { name: 'Acme' }])).rejects.toThrow(ConstraintError);
    await expect(firms.updateAll({ name: 'acme' }, { name: 'Acme' })).rejects.toMatchObject({ constraint: 'unique' });
    expect(await firms.count()).toBe(2);
    await orders.createAll([{ year: 1, number: 1 }, { year: 2, number: 1 }, { number: 1 }, { number: 1 }]);
    await expect(orders.create({ year: 2, number: 1 })).rejects.toMatchObject({ constraint: 'unique' });
  });

  test('upsert of an object stores that very object, and writes only its changes', async () => {
    const { firms } = setting.shop;
    const firm = new Firm({ name: 'Acme' });
    expect([(await firms.upsert(firm)) === firm, firm.isNew()]).toEqual([true, false]);
    await firms.updateAll({}, { staff: 7 });
    await firms.upsert(firm.assign({ city: 'Hull' }));
    expect([firm.isDirty(), (await firms.findOne())!.toJSON()]).toMatchObject([false, { staff: 7, city: 'Hull' }]);
  });

  test('upsert creates, or changes what is given', async () => {
    const { firms, orders, articles } = setting.shop;
    const made = await firms.upsert({ name: 'Acme', city: 'Leeds' }, { by: ['name'] });
    const changed = await firms.upsert({ id: made.id, staff: 3 });
    expect(changed.toJSON()).toMatchObject({ id: Number(made.id), city: 'Leeds', staff: 3, closed: false });
    await expect(firms.upsert({ city: 'Hull' })).rejects.toThrow('name: is required');
    const file = [
      { year: 1, number: 1, remark: 'a' },
      { year: 1, number: 2, remark: 'b' },
      { year: 1, number: 1, remark: 'c' },
    ];
    expect(await orders.upsertAll(file, { by: ['year', 'number'] })).toBe(3);
    await orders.upsertAll(file.slice(1), { by: ['year', 'number'] });
    expect((await orders.findAll()).map(({ remark, version }) => [remark, version])).toEqual([
      ['c', 1],
      ['b', 0],
    ]);
    await Promise.all(['x', 'y', 'z'].map((title) => articles.upsert({ code: 'same', title })));
    expect(await articles.count()).toBe(1);
  });
}
