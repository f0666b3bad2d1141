import type { Where } from '../../../src/dao';
import { type Firm, gather, names, type Setting } from './model';

const FIRMS = [
  { name: 'Acme', city: 'Leeds', staff: 10, turnover: '9.50' },
  { name: 'Bolt', city: 'Hull', staff: 2, turnover: '100.00' },
  { name: 'Cog 100%', city: 'Leeds', staff: 30, turnover: '-20.00', closed: true },
  { name: 'Dyn_o [*]' },
];

const CASES: [Where<Firm>, string][] = [
  [{}, 'ABCD'],
  [{ city: 'Leeds', staff: 10 }, 'A'],
  [{ city: 'leeds' }, ''],
  [{ city: 'Leeds ' }, ''],
  [{ city: null }, 'D'],
  [{ city: { ne: null } }, 'ABC'],
  [{ city: { ne: 'Leeds' } }, 'BD'],
  [{ staff: { gt: 2, lte: 30 } }, 'AC'],
  [{ turnover: { gte: 9.5 } }, 'AB'],
  [{ turnover: { lt: '9.501' } }, 'AC'],
  [{ turnover: '100' }, 'B'],
  [{ turnover: { in: ['9.5', 100] } }, 'AB'],
  [{ staff: { in: [2, null] } }, 'BD'],
  [{ staff: { in: [] } }, ''],
  [{ staff: { notIn: [2, 10] } }, 'CD'],
  [{ staff: { notIn: [] } }, 'ABCD'],
  [{ name: { like: '_o%' } }, 'BC'],
  [{ name: { like: 'a%' } }, ''],
  [{ name: { ilike: 'a%E' } }, 'A'],
  [{ name: { contains: '%' } }, 'C'],
  [{ name: { contains: '_' } }, 'D'],
  [{ name: { contains: '[*]' } }, 'D'],
  [{ name: { startsWith: 'Bo' } }, 'B'],
  [{ name: "x' OR '1'='1" }, ''],
  [{ closed: true }, 'C'],
  [{ or: [{ city: 'Hull' }, { staff: { gt: 20 } }] }, 'BC'],
  [{ or: [] }, ''],
  [{ not: { or: [{ city: { like: 'H%' } }, { staff: { gt: 20 } }] } }, 'AD'],
];

const initials = (firms: Firm[]) =>
  names(firms)
    .map((name) => name[0])
    .join('');

export function queriesContract(setting: Setting) {
  beforeEach(() => setting.shop.firms.createAll(FIRMS));

  test('criteria find and count the same objects', async () => {
    const { firms } = setting.shop;
    for (const [where, expected] of CASES) {
      expect([where, initials(await firms.findAll({ where })), await firms.count(where)]).toEqual([
        where,
        expected,
        expected.length,
      ]);
    }
  });

  test('sorting puts missing values last, takes decimals as numbers, and breaks ties by key', async () => {
    const { firms } = setting.shop;
    expect(initials(await firms.findAll({ sort: 'turnover' }))).toBe('CABD');
    expect(initials(await firms.findAll({ sort: 'city desc' }))).toBe('DACB');
    expect(initials(await firms.findAll({ sort: 'city, staff DESC' }))).toBe('BCAD');
    expect((await firms.findOne({ sort: ['staff'] }))!.name).toBe('Bolt');
  });

  test('lists and cursors page alike', async () => {
    const { firms } = setting.shop;
    for (const [query, expected] of [
      [{ offset: 1, limit: 2 }, 'BC'],
      [{ offset: 3 }, 'D'],
      [{ limit: 0 }, ''],
      [{ offset: 9 }, ''],
      [{ limit: 1, sort: 'name desc' }, 'D'],
    ] as const) {
      expect([initials(await firms.findAll(query)), initials(await gather(firms.iterateAll(query)))]).toEqual([
        expected,
        expected,
      ]);
    }
  });

  test('the default filter holds for the default methods only', async () => {
    const { firms } = setting.shop;
    expect(initials(await firms.findDefaultAll({ where: { city: 'Leeds' } }))).toBe('A');
    expect(initials(await gather(firms.iterateDefaultAll()))).toBe('ABD');
    expect([await firms.countDefault(), await firms.count()]).toEqual([3, 4]);
  });

  test('keys are found in the order asked for, and absent ones skipped', async () => {
    const { firms } = setting.shop;
    const [a, b, c] = await firms.findAll();
    const absent = Array.from({ length: 1200 }, (_, n) => 10 ** 12 + n);
    expect(initials(await firms.findByIds([c.id, ...absent, String(a.id), Number(b.id), a.id]))).toBe('CAB');
    expect(initials(await firms.findByIds([a.id, b.id, c.id], 'staff'))).toBe('BAC');
    expect([await firms.findById(10 ** 12), await firms.findById(null)]).toEqual([null, null]);
  });

  test('a cursor stays valid while its transaction queries, saves, deletes and inserts', async () => {
    const { shop } = setting;
    const { tickets, firms } = shop;
    const seats = Array.from({ length: 1100 }, (_, seat) => seat);
    const seen: number[] = [];
    const walk = shop.transaction(async () => {
      await tickets.createAll(seats.map((seat) => ({ seat })));
      for await (const ticket of tickets.iterateAll({ sort: 'seat' })) {
        seen.push(ticket.seat!);
        if (ticket.seat! % 100 === 1) await tickets.delete(ticket);
        if (ticket.seat! % 100 !== 0) continue;
        await tickets.save(ticket.assign({ seat: ticket.seat! + 5000 }));
        await tickets.create({ seat: 9000 });
        expect(await firms.count()).toBe(4);
      }
      expect(await tickets.count({ seat: { gte: 5000 } })).toBe(22);
      throw new Error('enough');
    });
    await expect(walk).rejects.toThrow('enough');
    expect(seen).toEqual(seats);
  });

  test('a cursor that is left early holds nothing, and writes may run beside one', async () => {
    const { firms } = setting.shop;
    for (let round = 0; round < 30; round++) {
      for await (const firm of firms.iterateAll()) {
        if (round === 0) await firms.save(firm.assign({ staff: 99 }));
        else break;
      }
    }
    expect(await firms.count({ staff: 99 })).toBe(4);
  });
}
