import { Dao, DaoFactory, defineEntity } from '../../../src/dao';
import { runCli } from '../../support/cli';
import { loadError, startEngine } from '../../support/engine';
import { listFiles, scratch } from '../../support/folders';
import { config, route, startShop, to } from './shop';

const FIRMS = [
  { name: 'A', city: 'Leeds', staff: 5 },
  { name: 'B', city: 'Hull', staff: 50 },
  { name: 'C', staff: 500 },
];

async function withFirms(uri: string) {
  const shop = await startShop(route(to(uri)));
  await shop.engine.send('dao:Firm', FIRMS);
  const call = async (body?: unknown, headers?: Record<string, unknown>) =>
    JSON.parse(JSON.stringify(await shop.engine.request('direct:in', body, headers)));
  return { ...shop, call };
}

describe('reading', () => {
  test.each<[string, unknown, unknown]>([
    ['findById', '2', { name: 'B' }],
    ['findById&id=${header.key}', 'ignored', { name: 'C' }],
    ['findById&where.city=Leeds', 2, null],
    ['findByIds', [3, 9, 1], [{ name: 'C' }, { name: 'A' }]],
    ['findByIds&id=3,1&sort=name', null, [{ name: 'A' }, { name: 'C' }]],
    ['findOne&sort=staff desc', null, { name: 'C' }],
    ['findAll&where.staff.gt=${header.key}&offset=1&limit=1', null, [{ name: 'B' }]],
    ['findAll&where.name.in=A,C&where.city.null=false', null, [{ name: 'A' }]],
    ['findAll&where.city=${body}', "Leeds' or 1=1 ${header.key}", []],
    ['iterateAll&sort=-name', null, [{ name: 'C' }, { name: 'B' }, { name: 'A' }]],
    ['count&where.city.like=%l', null, 1],
  ])('%s', async (operation, body, expected) => {
    const { call } = await withFirms(`dao:Firm?operation=${operation}`);
    expect({ reply: await call(body, { key: 3 }) }).toMatchObject({ reply: expected });
  });

  test('a bean may add criteria in a header, but a value never becomes criteria', async () => {
    const { call } = await withFirms('dao:Firm?operation=count&where.staff.gt=${body}');
    expect(await call(5, { CamelDaoWhere: { or: [{ city: 'Hull' }, { name: 'A' }] } })).toBe(1);
    await expect(call({ ne: null })).rejects.toThrow('an object is not a number');
    await expect(call(null)).rejects.toThrow('where.staff.gt: ${body} has no value');
  });
});

describe('writing', () => {
  test.each<[string, unknown, unknown[]]>([
    ['update', { id: 2, staff: 7 }, [5, 7, 500]],
    ['save&by=name', '<all><firm name="A" staff="6"/><firm name="C"><staff/></firm></all>', [6, 50, null]],
    [
      'upsert&by=name',
      [
        { name: 'B', staff: 7 },
        { name: 'D', staff: 8 },
      ],
      [5, 7, 500, 8],
    ],
    ['delete', 2, [5, 500]],
    ['delete', ['1', '3'], [50]],
    ['delete', '{"id": 1, "name": "whatever"}', [50, 500]],
    ['delete&by=name', [{ name: 'C' }, { name: 'Z' }], [5, 50]],
    ['deleteAll&where.staff.lt=100', null, [500]],
    ['updateAll&where.city.null=false&set.staff=${body}', 9, [9, 9, 500]],
  ])('%s with %j', async (operation, body, expected) => {
    const { call, stored } = await withFirms(`dao:Firm?operation=${operation}`);
    await call(body);
    expect(await stored('Firm', 'staff')).toEqual(expected);
  });

  test('update wants the object to be there', async () => {
    const { call } = await withFirms('dao:Firm?operation=update&by=name');
    await expect(call({ name: 'Z' })).rejects.toThrow('there is no Firm with name "Z"');
    await expect(call({ staff: 1 })).rejects.toThrow('name: is needed to find the object');
  });

  test('returning gives what was stored, in the shape of the body', async () => {
    const { call } = await withFirms('dao:Firm?returning=true');
    expect(await call({ name: 'D' })).toMatchObject({ id: 4, name: 'D' });
    expect(await call('[{"name": "E"}]')).toMatchObject([{ id: 5 }]);
  });

  test('an object that was found can be changed by a bean, saved and refreshed', async () => {
    const steps =
      to('dao:Firm?operation=findById') +
      to('bean:grow') +
      to('dao:Firm?operation=update') +
      to('dao:Firm?operation=refresh');
    const grow = (firm: { staff: number }) => void firm.staff++;
    const { engine, stored } = await startShop(route(steps), { beans: { grow } });
    await engine.send('dao:Firm', FIRMS);
    expect(await engine.request('direct:in', 1)).toMatchObject({ staff: 6 });
    expect(await stored('Firm', 'staff')).toEqual([6, 50, 500]);
  });
});

describe('beans', () => {
  test("reach the DAOs by a parameter's name, and join the message's transaction", async () => {
    const audit = async (body: { name: string }, daoFactory: DaoFactory) => {
      await daoFactory.getDao('Order').create({ number: await daoFactory.getDao('Firm').count() });
      if (body.name === 'Bad') throw new Error('refused');
    };
    const { engine, stored } = await startShop(route(to('dao:Firm') + to('bean:audit')), {
      beans: { audit },
      store: 'sql',
    });
    await expect(engine.send('direct:in', { name: 'Bad' })).rejects.toThrow('refused');
    await engine.send('direct:in', { name: 'Good' });
    expect([await stored('Firm', 'name'), await stored('Order', 'number')]).toEqual([['Good'], [1]]);
  });

  test('a model defined in code serves dao:, with its hooks and default filter', async () => {
    class Player extends defineEntity('Player', { shirt: 'int', label: { type: 'string', required: true } }) {}
    class PlayerDao extends Dao.of(Player) {
      protected override beforeCreate(player: Player) {
        player.label = `No. ${player.shirt}`;
      }
      protected override defaultFilter() {
        return { shirt: { lte: 11 } };
      }
    }
    const daoFactory = new DaoFactory({ master: { store: 'memory' }, daos: [PlayerDao] });
    const steps = `<split><simple>\${body}</simple>${to('dao:Player')}</split>${to('dao:Player?operation=findAll&defaultFilter=true')}`;
    const { engine } = await startEngine(route(steps), { daoFactory });
    const found = await engine.request<Player[]>('direct:in', [{ shirt: 9 }, { shirt: 12 }]);
    expect(found.map((player) => [player instanceof Player, player.label])).toEqual([[true, 'No. 9']]);
  });
});

describe('at load', () => {
  test.each([
    ['dao:Frim', 'unknown entity Frim; did you mean Firm?'],
    ['dao:Firm?factory=other', 'no DAO factory named other'],
    ['dao:Firm?operation=findAll&where.cty=${body}', 'cty: matches no stored property; did you mean city?'],
    ['dao:Firm?operation=count&where.staff=many', 'staff: "many" is not a number'],
    ['dao:Firm?operation=findAll&sort=size', 'size: matches no stored property'],
    ['dao:Firm?operation=delete&where.city=Hull', 'where does not apply to operation=delete'],
    ['dao:Firm?operation=upsert&by=nmae', 'did you mean name?'],
    ['dao:Firm?operation=updateAll', 'updateAll needs values'],
    ['dao:Firm?operation=updateAll&set.stuff=${body}', 'did you mean staff?'],
    ['dao:Firm?columns=name,cty', 'did you mean city?'],
    ['dao:Firm?timeZone=Mars', 'timeZone: '],
    ['dao:Firm?dateFormat=QQ', 'dateFormat: has the letter Q'],
  ])('%s is refused', async (uri, message) => {
    expect(await loadError(route(to(uri)), { files: config() })).toContain(message);
  });

  test('check finds an unknown entity without connecting or writing', async () => {
    const folder = scratch({
      'dao-config.yaml': 'url: postgres://nobody@127.0.0.1:1/none\nentities: { Firm: { name: string } }',
      'routes/a.xml': `<routes>${route(to('dao:Firm') + to('dao:Frim'))}</routes>`,
    });
    const { code, stdout, stderr } = await runCli(folder, ['check']);
    expect([code, (stdout + stderr).match(/error: .*/g)]).toEqual([
      2,
      ['error: unknown entity Frim; did you mean Firm?'],
    ]);
    expect(listFiles(folder)).toEqual(['dao-config.yaml', 'routes/a.xml']);
  });

  test('a route file alone is only warned about', async () => {
    const folder = scratch({ 'a.xml': `<routes>${route(to('dao:Firm'))}</routes>` });
    const { code, stdout, stderr } = await runCli(folder, ['check', '--standalone', 'a.xml']);
    expect([code, stdout + stderr]).toEqual([0, expect.stringContaining('define it in dao-config.yaml')]);
  });
});
