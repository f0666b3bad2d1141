import { createEngine, LoadError } from '../../src';
import { loadEngine, loadError } from '../support/engine';
import { scratch } from '../support/folders';

test('reports all problems of all files at once, each with its place, line and likely fix', async () => {
  const folder = scratch({
    'routes/a.xml': [
      '<routes>',
      '  <route>',
      '    <from uri="file:in?movFailed=bad"/>',
      '    <setBdy><constant>x</constant></setBdy>',
      '    <to uri="fiel:out"/>',
      '  </route>',
      '</routes>',
    ].join('\n'),
    'routes/b.yaml': [
      '- from:',
      '    uri: direct:b',
      '    steps:',
      '      - log:',
      '          message: hi',
      '          loggingLevel: WARM',
    ].join('\n'),
  });
  const error: LoadError = await createEngine({ folder }).catch((thrown) => thrown);

  expect(error).toBeInstanceOf(LoadError);
  expect(error.problems.map(({ file, line, column, message }) => `${file}:${line}:${column} ${message}`)).toEqual([
    'routes/a.xml:3:24 file: has no option "movFailed"; did you mean moveFailed?',
    'routes/a.xml:4:5 unknown step "setBdy"; did you mean setBody?',
    'routes/a.xml:5:14 unknown component "fiel"; did you mean file?',
    'routes/b.yaml:6:11 loggingLevel: "WARM" is not allowed; did you mean WARN?',
  ]);
  expect(error.message).toContain('    <from uri="file:in?movFailed=bad"/>\n                       ^');
});

const route = (steps: string, from = 'direct:in') => `<route><from uri="${from}"/>${steps}</route>`;

test.each([
  ['Groovy', route('<setBody><groovy>1</groovy></setBody>'), /language groovy is not supported; use simple/],
  ['SpEL', route('<filter><spel>#{a}</spel><log message="x"/></filter>'), /language spel is not supported/],
  ['CXF', route('<to uri="cxf:bean:orders"/>'), /component cxf is not supported; use platform-http:/],
  ['Java route builders', '<package>com.shop</package>', /Java routes of com.shop cannot run here/],
  ['a missing option', route('<to/>'), /to needs the option uri/],
  ['a missing expression', route('<setBody/>'), /setBody needs an expression/],
  [
    'a missing property',
    route('<to uri="log:{{name}}"/>'),
    /property name has no value; set it in application.properties/,
  ],
  ['a missing bean', route('<bean ref="pricing"/>'), /no bean has the id pricing/],
  ['a call to nowhere', route('<to uri="direct:ni"/>'), /no route begins with direct:ni; did you mean in\?/],
  [
    'a repeated route id',
    '<route id="a"><from uri="direct:a"/></route><route id="a"><from uri="direct:b"/></route>',
    /already used at/,
  ],
  ['two sources', route('<from uri="direct:other"/>'), /more than one from/],
  ['a source that only takes', route('', 'log:x'), /log: cannot be read from/],
  ['a bad duration', route('<to uri="direct:in?timeout=soon"/>'), /timeout: expected a duration.*"soon"/],
  [
    'a clause inside a step',
    route('<filter><constant>true</constant><onException/></filter>'),
    /must stand directly in a route/,
  ],
  ['broken XML', '<routes><route></routes>', /routes\/main.xml:1:\d+: error/],
  ['broken YAML', '- from:\n  uri: [', /not valid YAML/],
  [
    'a slip of indentation',
    '- from:\n    uri: direct:a\n    steps:\n      - to:\n        uri: log:a',
    /"uri" stands beside "to"; indent it/,
  ],
])('refuses %s', async (_, routes, message) => {
  expect(await loadError(routes)).toMatch(message);
});

test('refuses a setting that does not exist or does not fit', async () => {
  const files = { 'application.properties': 'a=1\nguanaco.body.maxSise=1MB\nguanaco.xml.maxDepth=deep' };
  const message = await loadError(route(''), { files });
  expect(message).toContain(
    'application.properties:2:1: error: unknown setting guanaco.body.maxSise; did you mean guanaco.body.maxSize?',
  );
  expect(message).toContain('application.properties:3:1: error: guanaco.xml.maxDepth: expected a whole number');
});

test('accepts with a notice what means nothing on Node', async () => {
  const { logs } = await loadEngine(
    `<threadPool id="pool" poolSize="5"/>${route('<to uri="log:x?lazyStartProducer=true"/>')}`,
  );
  expect(logs.map(({ message }) => message)).toEqual([
    expect.stringContaining('notice: threadPool has no effect'),
    expect.stringContaining('notice: lazyStartProducer has no effect'),
  ]);
});

test('keeps passwords out of the lines that it shows', async () => {
  const message = await loadError(route('<to uri="ftp://me:hunter2@host/in?password=hunter2"/>'));
  expect(message).toContain('ftp://me:***@host');
  expect(message).not.toContain('hunter2');
});
