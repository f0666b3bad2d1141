import { DaoFactory, defineEntity } from '../../src/dao';
import serialized from '../fixtures/dao/java-serialized.json';
import { readFiles, repository, scratch } from '../support/folders';

const Firm = defineEntity(
  'Firm',
  {
    name: 'string',
    note: 'string',
    turnover: 'decimal(8,2)',
    audited: 'timestamp',
    parent: { reference: 'Firm' },
    address: { embedded: { city: 'string', state: 'string' }, javaClass: 'shop.Address' },
    tags: { set: 'string' },
    phones: { map: 'string' },
  },
  { dates: false, javaClass: 'shop.FirmImpl' },
);

const FIRM = {
  id: 5,
  name: 'Müller & Söhne',
  note: '\u0001',
  turnover: '12.50',
  audited: '2026-03-02T10:00:00.123Z',
  parent: 5,
  address: { city: '', state: null },
  tags: ['steel'],
  phones: { office: '+49 351' },
};

const factories: DaoFactory[] = [];
afterEach(() => Promise.all(factories.splice(0).map((factory) => factory.shutdown())));

function open(store: 'files' | 'repository', files: Record<string, string | Buffer>) {
  const [dataDir, warnings] = [scratch(files), [] as string[]];
  const logger = {
    ...console,
    debug() {},
    info() {},
    warn: (_: object, message: string) => void warnings.push(message),
  };
  factories.push(new DaoFactory({ folder: scratch(), logger, master: { store, dataDir } }));
  return { dataDir, warnings, firms: factories.at(-1)!.getDao(Firm) };
}

describe.each([
  ['files', 'dao-objects-1'],
  ['repository', 'dao-repository-1'],
] as const)('format 1 of the %s store', (store, name) => {
  const fixture = readFiles(repository, 'test/fixtures/formats', name);

  test('is read', async () => {
    const { firms } = open(store, fixture);
    expect((await firms.findAll()).map((firm) => firm.toJSON())).toEqual([FIRM]);
    expect((await firms.create({})).id).toBe(8n);
  });

  test('is what is written', async () => {
    const { firms, dataDir } = open(store, {});
    await firms.createAll([FIRM, { id: 7 }]);
    await firms.deleteById(7);
    expect(readFiles(dataDir)).toEqual(fixture);
  });

  test('is the newest that is opened', async () => {
    const newer = Object.entries(fixture).map(([file, text]) => [file, text.replace(/(format\W+)1/, '$12')]);
    await expect(open(store, Object.fromEntries(newer)).firms.count()).rejects.toThrow(
      'has format 2, but this Guanaco reads only up to 1',
    );
  });
});

describe('object files that Java wrote', () => {
  const objectWith = (content: string) =>
    `<?xml version="1.0" encoding="ISO-8859-1"?>\n<object class="any.Thing">\n${content}</object>`;
  const read = async (content: string) =>
    (await open('files', { 'Firm/3.xml': Buffer.from(objectWith(content), 'latin1') }).firms.findAll())[0].toJSON();

  test('may lack the key, have empty extras, CDATA, and Base64 in their own encoding', async () => {
    const content =
      '<changeDate/><note class="java.lang.String"><![CDATA[a<b]]></note><id/><name class="java.lang.String">BASE64:S/Zsbg==</name>';
    expect(await read(content)).toMatchObject({ id: 3, name: 'Köln', note: 'a<b', tags: [] });
  });

  test.each(['java.util.Date', 'java.sql.Timestamp', 'a subclass of GregorianCalendar'] as const)(
    'may hold a serialized %s',
    async (kind) => {
      expect(await read(`<audited class="x">BASE64:${serialized[kind]}</audited>`)).toMatchObject({
        audited: FIRM.audited,
      });
    },
  );

  test.each([
    [`<audited class="x">BASE64:${serialized['java.util.ArrayList']}</audited>`, 'other than a date'],
    [`<audited class="x">BASE64:${serialized['java.util.Date'].slice(0, 40)}</audited>`, 'other than a date'],
    ['<turnover class="x">much</turnover>', '3.xml:3:1: turnover: "much" is not a number'],
    ['<nmae class="x">A</nmae>', 'would be lost at the next save; did you mean name?'],
    ['<id class="x">4</id>', 'the file must be named 4.xml'],
    ['<name>', '3.xml:3:'],
  ])('number %# is refused with its place', async (content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });

  test('keep their keys from being given again, and files that are no objects are reported', async () => {
    const { firms, warnings } = open('files', {
      'Firm/9.xml': objectWith(''),
      'Firm/09.xml': '',
      'Firm/notes.txt': '',
    });
    await firms.deleteAll();
    expect([(await firms.create({})).id, await firms.count()]).toEqual([10n, 1]);
    expect(warnings).toEqual([expect.stringContaining('09.xml is left out')]);
  });
});

test('a repository from elsewhere may use attributes and other letter case', async () => {
  const { firms } = open('repository', {
    'Firms.xml': '<firms lastgeneratedid="0"><Firm ID="2"><Name>A</Name><Turnover/></Firm></firms>',
  });
  await firms.create({ name: 'B' });
  expect((await firms.findAll()).map(({ id, name }) => [id, name])).toEqual([
    [2n, 'A'],
    [3n, 'B'],
  ]);
});
