import { inspect } from 'node:util';
import { Dao, DaoFactory, DaoMaster, defineEntity, ValidationError } from '../../src/dao';
import { listFiles, scratch } from '../support/folders';

class Club extends defineEntity('Club', {
  name: { type: 'string(20)', required: true },
  budget: 'decimal(8,2)',
  licence: { type: 'string', noCopy: true },
  selected: { type: 'boolean', transient: true },
  ground: { embedded: { city: 'string' } },
  colours: { set: 'string' },
  reset: 'int',
}) {
  get shouted() {
    return this.name.toUpperCase();
  }
}

const inMemory = () => new DaoFactory({ master: { store: 'memory' } });
const storedClub = () =>
  inMemory()
    .getDao(Club)
    .create({ name: 'Rovers', budget: 5, ground: { city: 'Leeds' }, colours: ['red'] });

describe('a business object', () => {
  test('refuses at once what does not fit, and keeps its values', () => {
    const club = new Club({ name: 'Rovers' });
    expect(() => (club.budget = 'lots')).toThrow('Club: budget: "lots" is not a number');
    expect(() => club.assign({ name: 'Town', budget: '0.001' })).toThrow(ValidationError);
    expect(() => club.set('nmae', 'x')).toThrow('did you mean name?');
    expect([club.shouted, club.budget]).toEqual(['ROVERS', null]);
  });

  test('keeps a secret out of its error', () => {
    const Login = defineEntity('Login', { password: 'string(4)' });
    expect(() => new Login({ password: 'hunter2' })).toThrow('password: the value is longer than 4 characters');
  });

  test('tells listeners of real changes only', async () => {
    const club = await storedClub();
    const [all, budgets] = [jest.fn(), jest.fn()];
    const remove = club.addListener(all);
    club.addListener('budget', budgets);
    club.budget = '5.0';
    club.ground = { city: 'Leeds' };
    club.name = 'Town';
    remove();
    club.budget = '6';
    expect(all.mock.calls).toEqual([[{ property: 'name', oldValue: 'Rovers', newValue: 'Town' }]]);
    expect(budgets.mock.calls).toEqual([[{ property: 'budget', oldValue: '5.00', newValue: '6.00' }]]);
  });

  test('knows its changes, also those made in place, and can take them back', async () => {
    const club = await storedClub();
    club.name = 'Town';
    club.name = 'Rovers';
    club.selected = true;
    expect(club.isDirty()).toBe(false);
    club.name = 'Town';
    club.name = 'City';
    club.colours.add('blue');
    expect(club.getChanges()).toEqual([
      { property: 'name', oldValue: 'Rovers', newValue: 'City' },
      { property: 'colours', oldValue: new Set(['red']), newValue: new Set(['red', 'blue']) },
    ]);
    club.reset();
    expect([club.name, [...club.colours], club.isDirty()]).toEqual(['Rovers', ['red'], false]);
  });

  test('copies all but its identity, no-copy and transient values, and shares nothing with the copy', async () => {
    const club = (await storedClub()).assign({ licence: 'L1', selected: true });
    const copy = club.copyTo(new Club());
    copy.ground!.city = 'Hull';
    expect([copy.name, copy.id, copy.creationDate, copy.licence, copy.selected]).toEqual([
      'Rovers',
      null,
      null,
      null,
      null,
    ]);
    expect([club.ground!.city, copy.equals(club)]).toEqual(['Leeds', false]);
  });

  test('prints without transients, and reaches a property that is named like a method', () => {
    const club = new Club({ name: 'Rovers', selected: true, reset: 3 });
    expect(`${club} ${inspect(club)}`).not.toContain('selected');
    expect([club.get('reset'), JSON.parse(JSON.stringify(club)).reset]).toEqual([3, 3]);
  });
});

describe('a DAO', () => {
  function observed() {
    const calls: string[] = [];
    const note = (what: string) => (club: Club) => void calls.push(`${what} ${club.name} ${club.id}`);
    class ClubDao extends Dao.of(Club) {
      protected override afterNewInstance(club: Club) {
        club.budget = '1';
      }
      protected override beforeCreate = note('beforeCreate');
      protected override afterCreate = note('afterCreate');
      protected override beforeSave = note('beforeSave');
      protected override afterSave = note('afterSave');
      protected override beforeDelete = note('beforeDelete');
      protected override afterDelete = note('afterDelete');
    }
    const clubs = inMemory().getDao(ClubDao);
    clubs.addListener((event) => calls.push('count' in event ? `${event.type} ${event.count}` : event.type));
    return { calls, clubs };
  }

  test('runs hooks, then listeners, around each write', async () => {
    const { calls, clubs } = observed();
    await clubs.createAll([{ name: 'A' }]);
    const club = await clubs.upsert({ id: 1, name: 'B' });
    await clubs.deleteById(1);
    await clubs.deleteAll();
    expect(club.budget).toBe('1.00');
    expect(calls).toEqual([
      ...['beforeCreate A null', 'afterCreate A 1', 'created'],
      ...['beforeSave B 1', 'afterSave B 1', 'updated'],
      ...['beforeDelete B 1', 'afterDelete B 1', 'deleted', 'allDeleted 0'],
    ]);
  });

  test('undoes the write when a listener throws', async () => {
    const { clubs } = observed();
    clubs.addListener(() => Promise.reject(new Error('vetoed')));
    await expect(clubs.create({ name: 'A' })).rejects.toThrow('vetoed');
    expect(await clubs.count()).toBe(0);
  });

  test('has a cache that can be cleared and turned off', async () => {
    const factory = inMemory();
    const clubs = factory.getDao(Club);
    await factory.transaction(async () => {
      const club = await clubs.create({ name: 'A' });
      club.name = 'Unsaved';
      expect([await clubs.findById(1), await clubs.findOne()].map((found) => found === club)).toEqual([true, true]);
      factory.clearCache();
      expect((await clubs.findById(1))!.name).toBe('A');
      factory.setCacheEnabled(false);
      expect((await clubs.findById(1)) === (await clubs.findById(1))).toBe(false);
    });
  });

  test('refuses criteria that stand outside `where`, and objects of another entity', async () => {
    const clubs = inMemory().getDao(Club);
    await expect(clubs.findAll({ name: 'A' } as never)).rejects.toThrow('criteria go under where');
    await expect(clubs.findAll({ limit: -1 })).rejects.toThrow('limit: -1 is not a whole number');
    await expect(clubs.save(new (defineEntity('Cup', {}))() as never)).rejects.toThrow(
      'expected a Club object, found a Cup',
    );
  });
});

describe('a factory', () => {
  test('tells of the outermost transaction only', async () => {
    const factory = inMemory();
    const events: string[] = [];
    factory.addListener(({ type }) => events.push(type.replace('transaction', '')));
    await factory.begin();
    await factory.transaction(() => factory.getDao(Club).create({ name: 'A' }));
    await factory.commit();
    await factory.transaction(() => factory.getDao(Club).count());
    await factory.begin();
    await factory.begin();
    await factory.rollback();
    await expect(factory.commit()).rejects.toThrow('rolled back');
    expect(events.join(' ')).toBe(
      'Started modelChanged Committing Committed Started Committing Committed Started RollingBack RolledBack',
    );
  });

  test('finds DAOs by class, name and object, and brings in what they refer to', () => {
    const Player = defineEntity('Player', { club: { reference: Club } });
    const factory = inMemory();
    const players = factory.registerDao(Player, { name: 'squad' });
    expect(
      [factory.getDao('squad'), factory.getDao('player'), factory.getDaoFor(new Player())].every(
        (dao) => dao === players,
      ),
    ).toBe(true);
    expect([factory.getDaos().map((dao) => dao.entityName), factory.findDao('Cup')]).toEqual([
      ['Player', 'Club'],
      undefined,
    ]);
    expect(() => factory.getDao('Clb')).toThrow('did you mean Club?');
  });

  test('knows the DAOs of its own getters before they are called', async () => {
    const Cup = defineEntity('Cup', {});
    class League extends DaoFactory {
      getClubDao() {
        return this.getDao(Club);
      }
      getCupDAO() {
        return this.getDao(Cup);
      }
    }
    const league = new League({ master: { store: 'memory' } });
    await league.transaction(async () => [
      await league.getClubDao().create({ name: 'A' }),
      await league.getCupDAO().create({}),
    ]);
    expect(await league.getCupDAO().count()).toBe(1);
  });

  test('commits the stores of several masters together', async () => {
    const folder = scratch();
    const factory = new DaoFactory({ folder, master: {} });
    factory.registerDaoMaster('archive', { store: 'files', dataDir: 'archive' });
    const [clubs, cups] = [factory.getDao(Club), factory.registerDao(defineEntity('Cup', {}), { master: 'archive' })];
    const both = (name: string) =>
      factory.transaction(async () => [await cups.create({}), await clubs.create({ name })]);
    await expect(both('x'.repeat(21))).rejects.toThrow('longer than 20');
    await both('Rovers');
    expect([await clubs.count(), await factory.shutdown()]).toEqual([1, true]);
    expect(listFiles(folder, 'archive')).toEqual(['Cup/.store.json', 'Cup/2.xml']);
    await expect(clubs.count()).rejects.toThrow('has been shut down');
  });

  test('goes on shutting down after a failure, and in memory leaves no file', async () => {
    const [folder, stopped] = [scratch(), jest.fn()];
    class Master extends DaoMaster {
      override shutdown = stopped;
    }
    class ClubDao extends Dao.of(Club) {
      override shutdown = () => Promise.reject(new Error('stuck'));
    }
    const factory = new DaoFactory({ folder, master: new Master({ store: 'memory' }) });
    await factory.getDao(ClubDao).create({ name: 'A' });
    expect([await factory.shutdown(), stopped.mock.calls.length, listFiles(folder)]).toEqual([false, 1, []]);
  });
});
