import fs from 'node:fs';
import path from 'node:path';
import Ajv from 'ajv';
import { parse } from 'yaml';
import { parseXml } from '../../src/xml/parse';
import { runCli, startCli } from '../support/cli';
import { listFiles, repository, scratch } from '../support/folders';

const routes = `
- route:
    id: orders
    from:
      uri: file
      parameters: { directoryName: in, delete: true }
      steps:
        - choice:
            when:
              - simple: \${body} == '"<rush>"'
                steps: [to: 'direct:express']
            otherwise:
              steps: [stop]
        - doTry:
            steps:
              - setBody: { expression: { xpath: { expression: /a, resultType: String } } }
              - doCatch: { exception: [java.lang.Exception], steps: [log: caught] }
- onException: { exception: X, handled: { constant: true }, redeliveryPolicy: { maximumRedeliveries: 2 } }
- errorHandler: { deadLetterChannel: { deadLetterUri: 'log:dead' } }
- from: { uri: 'direct:express', steps: [log: express] }`;

describe('graph', () => {
  test('draws branches and calls in Mermaid, with the text of routes escaped', async () => {
    const { stdout } = await runCli(scratch({ 'routes/a.yaml': routes }), ['graph']);
    const labels = new Map([...stdout.matchAll(/^ +(n\d+)\W+"(.*)"/gm)].map(([, name, label]) => [name, label]));
    const arrows = [...stdout.matchAll(/(n\d+) (\S+) (n\d+)/g)].map(
      ([, from, arrow, to]) => `${labels.get(from)} ${arrow} ${labels.get(to)}`,
    );
    expect(arrows).toEqual(
      expect.arrayContaining([
        'choice --> when #36;#123;body#125; == #39;#34;#60;rush#62;#34;#39;',
        'choice --> otherwise',
        'to direct:express --> doTry',
        'doTry --> doCatch java.lang.Exception',
        'to direct:express -.-> from direct:express',
      ]),
    );
    expect(arrows).not.toContain('stop --> doTry');
  });

  test('draws every step in SVG, and none on top of another', async () => {
    const { stdout } = await runCli(scratch({ 'routes/a.yaml': routes }), ['graph', '--format', 'svg']);
    const svg = parseXml(stdout);
    expect(svg.descendants('title').map(({ text }) => text)).toContain(`when \${body} == '"<rush>"'`);
    const boxes = svg
      .descendants('rect')
      .filter((rect) => rect.attribute('class')!.includes('node'))
      .map((rect) => ['x', 'y', 'width', 'height'].map((name) => Number(rect.attribute(name))));
    expect(boxes).toHaveLength(12);
    const overlapping = boxes.filter((a) =>
      boxes.some((b) => a !== b && Math.abs(a[0] - b[0]) < a[2] && Math.abs(a[1] - b[1]) < a[3]),
    );
    expect(overlapping).toEqual([]);
  });
});

describe('schema', () => {
  let validate;
  beforeAll(async () => {
    const { stdout } = await runCli(scratch(), ['schema']);
    validate = new Ajv({ strict: false, inlineRefs: false, code: { optimize: false } }).compile(JSON.parse(stdout));
  });

  test("accepts good routes, the repository's own among them", () => {
    const own = ['routes', 'templates', 'examples'].flatMap((folder) =>
      listFiles(repository, folder).map((name) => path.join(repository, folder, name)),
    );
    const texts = own
      .filter((file) => /routes\/.*\.yaml$/.test(file) && !file.includes('custom-plugin'))
      .map((file) => fs.readFileSync(file, 'utf8'));
    expect(texts.length).toBeGreaterThan(1);
    for (const text of [routes, ...texts]) expect(validate(parse(text)) ? [] : validate.errors).toEqual([]);
  });

  test.each([
    ['a step', 'setBody', 'setBdy'],
    ['a language', 'simple', 'simpel'],
    ["a language's option", 'resultType', 'resultTyp'],
    ["an endpoint's option", 'delete', 'delet'],
    ['a nested option', 'maximumRedeliveries', 'maxRedeliveries'],
  ])('refuses a slip in %s', (_, right, wrong) => {
    expect(validate(parse(routes.replace(right, wrong)))).toBe(false);
  });
});

test('schema tells of a plug-in that fails to load', async () => {
  const cwd = scratch({ 'application.properties': 'guanaco.project.plugins=./missing.js' });
  expect((await runCli(cwd, ['schema'])).stderr).toMatch(/may lack the project's plug-ins:[^]*missing.js/);
});

test('a reader that leaves early is no failure', async () => {
  const { child, ended } = startCli(scratch(), ['schema']);
  child.stdout.destroy();
  expect(await ended).toMatchObject({ code: 0, stderr: '' });
});

test.each([
  [['status', '--timeout', '0'], 'Give a time'],
  [['test', '--timeout', 'soon'], 'expected a duration'],
  [['failed', 'show', 'x', '--body', '--json'], 'cannot be used with'],
])('%j is bad usage', async (args, reason) => {
  expect(await runCli(scratch(), args)).toMatchObject({ code: 2, stderr: expect.stringContaining(reason) });
});
