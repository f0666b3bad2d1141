import { Dao, DaoFactory, DaoMaster, defineEntity, ModelService, type ModelServiceOptions } from '../../src/dao';
import { listFiles, scratch } from '../support/folders';
import { month } from './contract/model';

const services: ModelService[] = [];
afterEach(() => Promise.all(services.splice(0).map((service) => service.stop())));
afterEach(() => jest.restoreAllMocks());

function serviceOn(files: Record<string, string | Buffer>, options: ModelServiceOptions = {}) {
  const folder = scratch(files);
  services.push(new ModelService({ folder, ...options }));
  return { folder, service: services.at(-1)! };
}

const withEnvironment = (variables: Record<string, string>) =>
  jest.replaceProperty(process, 'env', { ...process.env, ...variables });
const Club = defineEntity('Club', { name: 'string' });
const MAPPING = {
  'conf/hibernate.cfg.xml':
    '<hibernate-configuration><session-factory><mapping resource="cup.hbm.xml"/></session-factory></hibernate-configuration>',
  'conf/cup.hbm.xml': `<hibernate-mapping><class name="league.CupDTO" table="cups"><id name="id" type="long"><generator class="native"/></id>
    <property name="year" type="int"/><property name="creationDate" type="timestamp" not-null="true"/></class></hibernate-mapping>`,
};

describe('dao-config.xml', () => {
  test('gives named factories, masters and DAOs, and generic DAOs for what is mapped', async () => {
    class League extends DaoFactory {}
    class Remote extends DaoMaster {}
    class ClubDao extends Dao.of(Club) {}
    class Paths {
      toURL(location: string) {
        return `conf/${location}`;
      }
    }
    withEnvironment({ WHERE: 'kept-$ENV{YEAR}', YEAR: '2026' });
    const { service, folder } = serviceOn(
      {
        ...MAPPING,
        'dao-config.xml': `<config>
          <DaoFactory class="my.League" name="league">
            <property name="season">$ENV{unexpanded}</property>
            <URLTransformer class="my.Paths"/>
            <DaoMaster class="rs.data.file.FileDaoMaster">
              <property name="dataDir">$ENV{WHERE}</property>
              <property name="hbmconfig-file">class:my.Locator</property>
            </DaoMaster>
            <DaoMaster class="my.Remote" name="remote">
              <property name="store">memory</property><property name="login">$RUNTIME{login:guest}</property>
            </DaoMaster>
            <Dao class="my.ClubDao" name="clubs" daoMaster="remote"><cache>false</cache></Dao>
          </DaoFactory>
          <DaoFactory>
            <UrlTransformer class="my.Paths"/>
            <DaoMaster class="MemoryDaoMaster"><property name="hbmconfig-file">hibernate.cfg.xml</property></DaoMaster>
          </DaoFactory>
        </config>`,
      },
      { classes: { League, Remote, ClubDao, Paths, Locator: () => 'conf/hibernate.cfg.xml' } },
    );
    const league = await service.getFactory(League);
    const clubs = league.getDao(ClubDao);
    expect([(await service.getFactory('league')) === league, (await service.getFactory()) === league]).toEqual([
      true,
      false,
    ]);
    expect([league.getProperty('season'), clubs.master.getProperty('login'), clubs.isCacheEnabled()]).toEqual([
      '$ENV{unexpanded}',
      'guest',
      false,
    ]);
    await league.getDao('clubs').create({ name: 'Rovers' });
    await league.getDao('Cup').create({ year: 2026 });
    expect([listFiles(folder, 'kept-2026'), await (await service.getFactory()).getDao('Cup').count()]).toEqual([
      ['Cup/.store.json', 'Cup/1.data'],
      0,
    ]);
  });

  test('takes a class that extends the DAO of a mapped entity', async () => {
    const { service } = serviceOn(
      {
        ...MAPPING,
        'dao-config.xml': `<config><DaoFactory><DaoMaster class="MemoryDaoMaster"><property name="hbmconfig-file">conf/hibernate.cfg.xml</property></DaoMaster>
          <Dao class="my.CupDAOImpl"/></DaoFactory></config>`,
      },
      {
        classes: {
          CupDAOImpl: class extends Dao.of('Cup') {
            latest = () => this.findOne({ sort: 'year desc' });
          },
        },
      },
    );
    const cups = (await service.getFactory()).getDao('Cup') as Dao & { latest(): Promise<object> };
    await cups.createAll([{ year: 1 }, { year: 2 }]);
    expect(await cups.latest()).toMatchObject({ year: 2 });
  });

  test('lets a class give types, methods and transients to a mapped entity', async () => {
    class Cup extends defineEntity('Cup', { year: 'int', shown: { type: 'boolean', transient: true } }) {}
    class League extends DaoFactory {
      readonly cups = this.getDao(Cup);
    }
    const master = '<DaoMaster><property name="hbmconfig-file">conf/hibernate.cfg.xml</property></DaoMaster>';
    const { service } = serviceOn(
      { ...MAPPING, 'dao-config.xml': `<config><DaoFactory class="League">${master}</DaoFactory></config>` },
      { classes: { League } },
    );
    const league = await service.getFactory(League);
    expect((await league.cups.create(new Cup({ year: 1, shown: true }))).shown).toBe(true);
    const found = await league.getDao('Cup').findOne();
    expect([found instanceof Cup, found!.toJSON()]).toEqual([
      true,
      { id: 1, year: 1, creationDate: expect.any(String) },
    ]);
  });

  test.each([
    ['<DaoFactory>', 'dao-config.xml:2:'],
    ['<DaoFactory/><DaoFactory/>', 'two DAO factories named default'],
    [
      '<DaoFactory><DaoMaster/><DaoMaster/></DaoFactory>',
      'dao-config.xml:2:25: there are two DAO masters named default',
    ],
    ['<DaoFactory><Doa/></DaoFactory>', 'cannot hold <Doa>; did you mean Dao?'],
    ['<DaoFactory class="my.Gone"/>', 'dao-config.xml:2:1: cannot find the class my.Gone'],
    ['<DaoFactory class="Club"/>', 'Club must extend DaoFactory'],
    [
      '<DaoFactory><Dao class="Club" daoMaster="other"/></DaoFactory>',
      'dao-config.xml:2:13: there is no DAO master named other',
    ],
    [
      '<DaoFactory><DaoMaster name="main"/><Dao class="Club"/></DaoFactory>',
      'no DAO master named default; expected one of: main',
    ],
    [
      '<DaoFactory><Dao class="Club"><keyGenerator class="my.Keys"/></Dao></DaoFactory>',
      'set keys in a beforeCreate hook',
    ],
    [
      '<DaoFactory><DaoMaster><property name="url">$ENV{NOT_SET_ANYWHERE}</property></DaoMaster></DaoFactory>',
      'NOT_SET_ANYWHERE is not set',
    ],
    [
      '<DaoFactory><DaoMaster><property name="url">$ENV{LOOP}</property></DaoMaster></DaoFactory>',
      '$ENV{LOOP} refers to itself',
    ],
    [
      '<DaoFactory><DaoMaster><property name="hbmconfig-file">no.xml</property></DaoMaster></DaoFactory>',
      'cannot find no.xml',
    ],
  ])('%s is refused', async (content, message) => {
    withEnvironment({ LOOP: 'a$ENV{LOOP}' });
    const { service } = serviceOn({ 'dao-config.xml': `<config>\n${content}</config>` }, { classes: { Club } });
    await expect(service.getFactory()).rejects.toThrow(message);
  });
});

describe('dao-config.yaml', () => {
  const SHORT =
    'entities:\n  Club:\n    name: { type: string, default: Köln }\n    since: month\ntypes: { month: Month }\n';

  test.each([
    ['UTF-8', Buffer.from(SHORT)],
    ['UTF-16 with CRLF', Buffer.from(`\ufeff${SHORT.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['UTF-8 with CR', Buffer.from(SHORT.replaceAll('\n', '\r'))],
    ['windows-1252', Buffer.from(SHORT, 'latin1')],
  ])('in %s and with no connection, keeps objects in embedded SQLite', async (_, content) => {
    const { service, folder } = serviceOn({ 'dao-config.yaml': content }, { classes: { Month: month } });
    const clubs = (await service.getFactory()).getDao('Club');
    await clubs.create({ since: { year: 1901, month: 2 } });
    expect(await clubs.findOne()).toMatchObject({ name: 'Köln', since: { year: 1901, month: 2 } });
    expect(listFiles(folder, '.guanaco').join()).toContain('guanaco.db');
  });

  test('has masters and factories too, and is found through DAO_CONFIG_URL', async () => {
    withEnvironment({ DAO_CONFIG_URL: 'conf/other.yml' });
    const { service, folder } = serviceOn({
      'conf/other.yml': `factories:
        league:
          masters: { disk: { store: files, dataPrefix: 007 } }
          entities: { Cup: { master: disk, id: { type: string }, properties: { fee: decimal(8,2), year: int } } }`,
    });
    expect(await (await service.getFactory()).getDao('Cup').create({ id: 'final', fee: 1 })).toMatchObject({
      fee: '1.00',
    });
    expect(listFiles(folder, 'data')).toContain('Cup/007final.xml');
  });

  test.each([
    ['entitys: {}', ':1:1: entitys: unknown setting; did you mean entities?'],
    ['entities:\n  Club:\n    name: strng', ':3:5: Club.name: unknown type strng; did you mean string?'],
    ['entities:\n  Club:\n    name: integer', 'did you mean int?'],
    [
      'entities:\n  Club:\n    name: { type: string, requierd: true }',
      ':3:27: Club.name.requierd: unknown setting; did you mean required?',
    ],
    [
      'entities:\n  Club:\n    properties:\n      size: { type: int, default: big }',
      ':4:26: Club.size.default: "big" is not a number',
    ],
    ['entities: { Club: { id: int } }', 'describe it in the option id'],
    ['entities: { Club: { table: clubs, name: string } }', 'put the properties under properties:'],
    ['entities: { Club: { homeTown: string, home_town: string } }', 'share the column home_town'],
    ['entities: { Club: { cup: { reference: Cpu } }, Cup: {} }', 'Club.cup: unknown entity Cpu; did you mean Cup?'],
    ['entities: { Club: { cups: { children: Cup, by: club } }, Cup: {} }', 'Cup has no property club'],
    ['store: file', 'did you mean files?'],
    ['store: files\nurl: postgres://host/db', 'the files store has no setting url'],
    ['url: {{database}}', 'put a value that starts with { in quotes'],
    ['a: [', 'dao-config.yaml:1:'],
  ])('%j is refused', async (content, message) => {
    await expect(serviceOn({ 'dao-config.yaml': content }).service.getFactory()).rejects.toThrow(message);
  });
});

describe('the model service', () => {
  test('lets registered factories share one transaction', async () => {
    const { service } = serviceOn({});
    const [a, b] = ['a', 'b'].map((name) =>
      service.registerFactory(name, new DaoFactory({ master: { store: 'memory' } })),
    );
    const failing = a.transaction(async () => {
      await b.getDao(Club).create({});
      throw new Error('undone');
    });
    await expect(failing).rejects.toThrow('undone');
    expect(await b.getDao(Club).count()).toBe(0);
    expect(() => service.registerFactory('a', new DaoFactory())).toThrow('two DAO factories named a');
    expect(() => serviceOn({}).service.registerFactory('c', a)).toThrow('is in use already');
    await expect(service.getFactory()).rejects.toThrow('no DAO factory named default; expected one of: a, b');
    expect([await service.stop(), service.isRunning()]).toEqual([true, false]);
  });

  test('refuses to choose between two configuration files', async () => {
    const { service } = serviceOn({ 'dao-config.xml': '<config/>', 'dao-config.yaml': '' });
    await expect(service.getFactory()).rejects.toThrow('has both dao-config.xml and dao-config.yaml');
  });
});
