import { ConstraintError, defineEntity, RollbackError } from '../../../src/dao';
import { Firm, gate, names, type Setting } from './model';

export function transactionsContract(setting: Setting) {
  const stored = async () => names(await setting.shop.firms.findAll({ sort: 'name' }));

  test('a transaction sees its own writes, and nobody else does until it commits', async () => {
    const { shop } = setting;
    const firm = await shop.firms.create({ name: 'Old' });
    const [written, looked] = [gate(), gate()];
    const writer = shop.transaction(async () => {
      await shop.firms.save((await shop.firms.findById(firm.id))!.assign({ name: 'Changed' }));
      await shop.firms.create({ name: 'New' });
      const own = await stored();
      written.open();
      await looked.opened;
      return own;
    });
    await Promise.race([written.opened, writer]);
    const outside = [await stored(), (await shop.firms.findById(firm.id))!.name];
    looked.open();
    expect([outside, await writer, await stored()]).toEqual([
      [['Old'], 'Old'],
      ['Changed', 'New'],
      ['Changed', 'New'],
    ]);
  });

  test('the factory shows its transaction, which knows when it began and ended', async () => {
    const { shop } = setting;
    const before = Date.now();
    await shop.begin();
    const transaction = shop.getTransaction()!;
    expect([transaction.status, transaction.endedAt]).toEqual(['active', undefined]);
    await shop.commit();
    const times = [before, transaction.startedAt, transaction.endedAt!, Date.now()];
    expect([shop.getTransaction(), transaction.status]).toEqual([undefined, 'committed']);
    expect(times.every((time, index) => time >= (times[index - 1] ?? 0))).toBe(true);
  });

  test('a rollback undoes the rows, and what the objects believe of them', async () => {
    const { shop } = setting;
    const [order, gone] = [await shop.orders.create({ remark: 'old' }), await shop.firms.create({ name: 'Gone' })];
    const fresh = shop.firms.newInstance({ name: 'New' });
    await shop.begin();
    await shop.orders.save(order.assign({ remark: 'new' }));
    await shop.firms.create(fresh);
    await shop.firms.delete(gone);
    await shop.rollback();
    expect([await stored(), (await shop.orders.findById(order.id))!.remark]).toEqual([['Gone'], 'old']);
    expect([fresh.isNew(), fresh.id, gone.isNew(), order.version, order.isDirty()]).toEqual([
      true,
      null,
      false,
      0,
      true,
    ]);
    await shop.orders.save(order);
    await shop.firms.create(fresh);
    expect([await stored(), (await shop.orders.findById(order.id))!.remark]).toEqual([['Gone', 'New'], 'new']);
  });

  test('a refused write that is swallowed still dooms the transaction', async () => {
    const { shop } = setting;
    const swallowing = shop.transaction(async () => {
      await shop.firms.create({ name: 'Acme' });
      await expect(shop.firms.create({ name: 'Acme' })).rejects.toThrow(ConstraintError);
    });
    await expect(swallowing).rejects.toThrow(RollbackError);
    expect(await stored()).toEqual([]);
  });

  test('a savepoint drops the refused rows and keeps the rest', async () => {
    const { shop } = setting;
    const refused: string[] = [];
    await shop.transaction(async () => {
      for (const pair of ['AA', 'AB', 'CA', 'DE', 'BF', 'CG']) {
        await shop
          .transaction('NESTED', () => shop.firms.createAll([...pair].map((name) => ({ name }))))
          .catch(() => refused.push(pair));
      }
    });
    expect([refused, (await stored()).join('')]).toEqual([['AA', 'CA', 'BF'], 'ABCDEG']);
  });

  test('the cache gives one object for a key within a transaction, and forgets what was rolled back', async () => {
    const { shop } = setting;
    const { firms } = shop;
    const { id } = await firms.create({ name: 'Acme' });
    const first = await shop.transaction(async () => {
      const firm = (await firms.findById(id))!;
      expect(await firms.findOne()).toBe(firm);
      const undone = shop.transaction('NESTED', async () => {
        await firms.save(firm.assign({ name: 'Undone' }));
        throw new Error('no');
      });
      await expect(undone).rejects.toThrow('no');
      expect((await firms.findById(id))!.name).toBe('Acme');
      await firms.updateAll({}, { staff: 5 });
      expect((await firms.findById(id))!.staff).toBe(5);
      return firms.findById(id);
    });
    expect(await shop.transaction(() => firms.findById(id))).not.toBe(first);
  });

  test('a lock makes concurrent increments add up', async () => {
    const { shop } = setting;
    const { id } = await shop.firms.create({ name: 'Acme', staff: 0 });
    const increment = () =>
      shop.transaction(async () => {
        const firm = (await shop.firms.findById(id, { lock: true }))!;
        await shop.firms.save(firm.assign({ staff: firm.staff! + 1 }));
      });
    await Promise.all(Array.from({ length: 12 }, increment));
    expect((await shop.firms.findById(id))!.staff).toBe(12);
  });

  test('of concurrent transactions, exactly those that succeed leave rows', async () => {
    const { shop } = setting;
    const attempts = Array.from({ length: 30 }, (_, n) =>
      shop.transaction(async () => {
        await shop.orders.create({ number: n, lines: [{ article: String(n) }] });
        if (n % 2 === 1) throw new Error('odd');
      }),
    );
    await Promise.allSettled(attempts);
    const even = Array.from({ length: 15 }, (_, n) => n * 2);
    expect((await shop.orders.findAll({ sort: 'number' })).map(({ number }) => number)).toEqual(even);
    expect(await shop.lines.count()).toBe(15);
  });

  test('an entity may come late, but not in the middle of a transaction', async () => {
    const { shop } = setting;
    const Late = defineEntity('Late', { firm: { reference: Firm } });
    const both = async () => shop.getDao(Late).create({ firm: await shop.firms.create({ name: 'Acme' }) });
    const tooLate = shop.transaction(async () => [await shop.firms.create({ name: 'First' }), await both()]);
    await expect(tooLate).rejects.toThrow("list it in the factory's daos");
    await shop.transaction(both);
    expect(await shop.getDao(Late).deleteAll()).toBe(1);
  });

  test('a read-only transaction refuses to write', async () => {
    const { shop } = setting;
    await expect(shop.transaction(() => shop.firms.create({ name: 'Acme' }), { readOnly: true })).rejects.toThrow(
      /read.?only/i,
    );
    expect(await stored()).toEqual([]);
  });
}
