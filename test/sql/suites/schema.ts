import fc from 'fast-check';
import { ConstraintError } from '../../../src/dao';
import { compareDecimals } from '../../../src/dao/values/decimal';
import type { TestDatabase } from '../../support/databases';
import { loadFirstFormat, mapped, openProject } from '../support';

const ID = '<id name="id" type="long"><generator class="native"/></id>';
const team = (members: string) => `<class name="TeamDTO" table="teams">${ID}${members}</class>`;
const NAME = '<property name="name" type="string" length="20"/>';

const LEAGUE = `
  <typedef name="Colour" class="league.ColourType"><param name="prefix">#</param></typedef>
  <class name="league.TeamDTO" table="Teams">${ID}
    <natural-id><property name="name" type="string" length="40" not-null="true"/></natural-id>
    <version name="version" type="int"/>
    <property name="colour" type="Colour"/>
    <property name="professional" type="yes_no"/>
    <property name="order" column="\`Order\`" type="int"/>
    <component name="ground"><property name="city" type="string"/><property name="seats" type="int"/></component>
    <one-to-one name="crest" class="league.CrestDTO" cascade="all"/>
    <set name="shirts" cascade="all-delete-orphan" order-by="shirt_no desc"><key column="team_id"/><one-to-many class="league.ShirtDTO"/></set>
    <set name="nicknames" table="nicknames"><key column="team_id"/><element column="nickname" type="string"/></set>
    <list name="titles" table="titles"><key column="team_id"/><list-index column="place"/>
      <composite-element><property name="cup" type="string"/><property name="won" type="date"/></composite-element></list>
    <map name="fees" table="fees"><key column="team_id"/><map-key column="season" type="string"/><element column="fee" type="big_decimal" scale="2"/></map>
    <set name="sponsors" table="deals"><key column="team_id"/><many-to-many class="league.SponsorDTO" column="sponsor_id"/></set>
  </class>
  <class name="league.ShirtDTO" table="shirts">
    <id name="id" type="int"><generator class="sequence"><param name="sequence">shirt_ids</param></generator></id>
    <property name="number" column="shirt_no" type="short"/>
  </class>
  <class name="league.CrestDTO" table="crests">
    <id name="id" type="long"><generator class="foreign"><param name="property">team</param></generator></id>
    <one-to-one name="team" class="league.TeamDTO" constrained="true"/>
    <property name="image" type="binary"/>
  </class>
  <class name="league.SponsorDTO" table="sponsors">
    <id name="id" type="string" length="32"><generator class="uuid"/></id>
    <property name="firm" type="string" unique="true"/>
    <set name="teams" table="deals" inverse="true"><key column="sponsor_id"/><many-to-many class="league.TeamDTO" column="team_id"/></set>
  </class>`;

const Colour = {
  storedAs: 'int',
  toStored: (colour: string) => parseInt(colour.slice(1), 16),
  fromStored: (stored: number, { prefix }: Record<string, string>) => prefix + stored.toString(16),
};

/** Mappings, schemas, keys and bulk loads: what every database must do. */
export function schemaSuite(fresh: () => Promise<TestDatabase>) {
  const daoOf = async (url: string, classes: string, properties = {}) =>
    (await openProject(mapped(url, classes, properties))).factory.getDao('Team');

  test('a mapping with every kind of member creates its tables and round-trips', async () => {
    const server = await fresh();
    const { factory } = await openProject(mapped(server.url, LEAGUE), { Colour });
    const sponsor = await factory.getDao('Sponsor').create({ firm: 'Harbour Freight Lines' });
    const values = {
      name: 'Rovers',
      colour: '#c81e1e',
      professional: true,
      order: 3,
      ground: { city: 'Leith', seats: 900 },
      nicknames: ['Reds', 'Rovs'],
      titles: [
        { cup: 'B', won: '2001-05-01' },
        { cup: 'A', won: '1999-05-01' },
      ],
      fees: { '2026': '10.50' },
    };
    const { id } = await factory
      .getDao('Team')
      .create({
        ...values,
        sponsors: [sponsor.id],
        shirts: [{ number: 1 }, { number: 9 }],
        crest: { image: Buffer.from([0, 255]) },
      });

    const again = (await openProject(mapped(server.url, LEAGUE, { 'hbm2ddl.auto': 'validate' }), { Colour })).factory;
    const read = await again.getDao('Team').findById(id);
    expect(JSON.parse(JSON.stringify(read))).toMatchObject({ ...values, colour: 0xc81e1e, professional: 'Y' });
    expect([read.colour, read.professional]).toEqual(['#c81e1e', true]);
    expect((await read.shirts.load()).map((shirt) => shirt.number)).toEqual([9, 1]);
    expect((await again.getDao('Crest').findById(id)).image).toEqual(Buffer.from([0, 255]));
    expect(JSON.parse(JSON.stringify(await again.getDao('Sponsor').findById(sponsor.id))).teams).toEqual([Number(id)]);
    expect(await server.query('select professional, colour from Teams')).toEqual([
      { professional: 'Y', colour: 0xc81e1e },
    ]);
    await expect(again.getDao('Team').create({ name: 'Rovers' })).rejects.toThrow(ConstraintError);

    read.nicknames = ['Harbour boys'];
    await again.getDao('Team').save(read);
    expect(await server.query('select nickname from nicknames')).toEqual([{ nickname: 'Harbour boys' }]);
    await again.getDao('Team').delete(read);
    for (const table of ['shirts', 'crests', 'nicknames', 'titles', 'fees', 'deals'])
      expect(await server.query(`select * from ${table}`)).toEqual([]);
  });

  test('several processes may create the same tables at once', async () => {
    const { url } = await fresh();
    const projects = await Promise.all([1, 2, 3, 4].map(() => openProject(mapped(url, LEAGUE), { Colour })));
    await Promise.all(projects.map(({ factory }, index) => factory.getDao('Team').create({ name: `Team ${index}` })));
    expect(await projects[0].factory.getDao('Team').count()).toBe(4);
  });

  test('an update adds columns and unique keys, and drops and retypes nothing', async () => {
    const server = await fresh();
    await (
      await daoOf(server.url, team(`${NAME}<property name="city" type="string"/>`))
    ).create({ name: 'Rovers', city: 'Leith' });
    const later = team(
      '<property name="name" type="string" unique="true"/><property name="founded" type="int" not-null="true"/>',
    );
    const teams = await daoOf(server.url, later, { 'hibernate.hbm2ddl.auto': 'create-drop' });
    await teams.create({ name: 'United', founded: 1901 });
    await expect(teams.create({ name: 'Rovers', founded: 1 })).rejects.toThrow(ConstraintError);
    expect(await server.query('select name, city, founded from teams order by id')).toEqual([
      { name: 'Rovers', city: 'Leith', founded: null },
      { name: 'United', city: null, founded: 1901 },
    ]);
  });

  test('validate names what is missing or of the wrong type, and none leaves the schema alone', async () => {
    const server = await fresh();
    await expect((await daoOf(server.url, team(NAME), { 'hbm2ddl.auto': 'validate' })).count()).rejects.toThrow(
      'table teams is missing',
    );
    await expect((await daoOf(server.url, team(NAME), { 'hbm2ddl.auto': 'none' })).count()).rejects.toThrow(
      /cannot run .*teams/,
    );
    await server.query('create table teams (id bigint primary key, budget float)');
    const checked = await daoOf(server.url, team(`${NAME}<property name="budget" type="big_decimal"/>`), {
      'hbm2ddl.auto': 'validate',
    });
    await expect(checked.count()).rejects.toThrow(/teams.budget is of type .*column teams.name is missing/);
  });

  test('a table without an identity column gets keys above its own, and never the same twice', async () => {
    const server = await fresh();
    await loadFirstFormat(server);
    await server.query('delete from guanaco_decisions');
    await server.query('create table tickets (id bigint primary key, name varchar(20))');
    const tickets = await daoOf(
      server.url,
      `<class name="Team" table="tickets"><id name="id" type="long"><generator class="increment"/></id>${NAME}</class>`,
    );
    expect((await tickets.create({ name: 'a' })).id).toBe(41n);
    await server.query("insert into tickets values (70, 'by hand')");
    const made = await Promise.all(['b', 'c', 'd'].map((name) => tickets.create({ name })));
    expect(made.map(({ id }) => id).sort()).toEqual([71n, 72n, 73n]);
    await tickets.deleteAll();
    expect((await tickets.create({ name: 'e' })).id).toBe(74n);
  });

  test('a bulk load keeps awkward text, gives keys in order, and names the record that is refused', async () => {
    const { url } = await fresh();
    const teams = await daoOf(
      url,
      team('<property name="name" type="string" unique="true"/><property name="crest" type="binary"/>'),
    );
    const rows = Array.from({ length: 300 }, (_, index) => ({
      name: `${index}\t\\N\r\n\\.\n"'ü`,
      crest: index % 2 ? Buffer.from([92, 0, index % 256]) : null,
    }));
    const made = rows.map((row) => teams.newInstance(row));
    await teams.createAll(made);
    teams.clearCache();
    expect((await teams.findAll()).map(({ id, name, crest }) => ({ id, name, crest }))).toEqual(
      rows.map((row, index) => ({ ...row, id: made[index].id })),
    );
    const more = Array.from({ length: 300 }, (_, index) => ({ name: `n${index === 200 ? 7 : index}` }));
    await expect(teams.createAll(more)).rejects.toThrow(/201.*name "n7"/s);
    expect(await teams.count()).toBe(300);
  });

  test('decimals sort and compare by value, to the last digit', async () => {
    const teams = await daoOf((await fresh()).url, team('<property name="budget" type="big_decimal"/>'));
    const decimal = fc
      .tuple(
        fc.constantFrom('', '-'),
        fc.bigInt(0n, 10n ** 22n),
        fc.integer({ min: 0, max: 22 }),
        fc.constantFrom('', '.5', '.05', '.00000000000000000001'),
      )
      .map(([sign, whole, cut, fraction]) => `${sign}${whole / 10n ** BigInt(cut)}${fraction}`.replace(/^-0$/, '0'));
    const budgets = [
      ...new Set([
        '0',
        '10',
        '100',
        '-10',
        '9007199254740993',
        '9007199254740992',
        ...fc.sample(decimal, { numRuns: 60, seed: 5 }),
      ]),
    ];
    await teams.createAll(budgets.map((budget) => ({ budget })));
    const sorted = budgets.toSorted(compareDecimals);
    const found = async (query: object) =>
      (await teams.findAll({ sort: 'budget', ...query })).map(({ budget }) => budget);
    expect(await found({})).toEqual(sorted);
    expect(await found({ sort: 'budget desc' })).toEqual(sorted.toReversed());
    for (const [index, budget] of sorted.entries()) {
      expect(await found({ where: { budget: { lt: budget } } })).toEqual(sorted.slice(0, index));
      expect(await found({ where: { budget: { gte: budget } } })).toEqual(sorted.slice(index));
      expect(await found({ where: { budget } })).toEqual([budget]);
    }
  });
}
