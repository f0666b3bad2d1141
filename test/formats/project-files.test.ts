import iconv from 'iconv-lite';
import { loadError, startEngine } from '../support/engine';

const ROUTES = {
  'routes/main.yaml':
    '- from:\n    uri: direct:in\n    steps:\n      - setBody:\n          constant: "{{greeting}} Köln"\n',
  'routes/main.xml':
    '<routes>\n<route><from uri="direct:in"/>\n<setBody><constant>{{greeting}} Köln</constant></setBody></route></routes>\n',
};
const DAO_CONFIGS = {
  'dao-config.yaml': '# Größen\nstore: memory\nentities:\n  Firm:\n    name: string\n',
  'dao-config.xml':
    '<config>\n<!-- Größen -->\n<DaoFactory name="default"><DaoMaster class="FileDaoMaster"><property name="dataDir">store</property></DaoMaster></DaoFactory>\n</config>\n',
};
const SAVED: [string, (text: string) => Buffer][] = [
  ['a byte-order mark and CR LF', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
  ['UTF-16', (text) => iconv.encode(text, 'utf16le', { addBOM: true })],
  ['windows-1252 and CR', (text) => iconv.encode(text.replaceAll('\n', '\r'), 'windows-1252')],
];

describe.each(SAVED)('project files with %s', (_, save) => {
  test.each([0, 1])('are read alike %#', async (index) => {
    const texts = [
      Object.entries(ROUTES)[index],
      Object.entries(DAO_CONFIGS)[index],
      ['application.properties', 'a=1\ngreeting=Grüße aus\n'],
    ];
    const files = Object.fromEntries(texts.map(([name, text]) => [name, save(text)]));
    const { engine } = await startEngine('[]', { files });
    expect(await engine.request('direct:in')).toBe('Grüße aus Köln');
  });
});

test('a code page that would be garbled is refused', async () => {
  const route = iconv.encode(ROUTES['routes/main.yaml'].replace('ö', 'ü'), 'gbk');
  expect(await loadError('', { files: { 'routes/main.yaml': route } })).toContain('save the file as UTF-8');
});

test('a no-break space in YAML is named', async () => {
  expect(await loadError(ROUTES['routes/main.yaml'].replace('uri: ', 'uri:\u00a0'))).toContain('no-break space');
});

test('an empty route file is pointed out', async () => {
  const { logs } = await startEngine('[]', { files: { 'routes/more.yaml': '' } });
  expect(logs.map(({ message }) => message)).toContainEqual(expect.stringContaining('the file is empty'));
});
