import { runCli, startCli } from '../support/cli';
import { listFiles, readFiles, repository, scratch, writeFiles } from '../support/folders';
import { until } from '../support/wait';

const copy = (steps = '') =>
  `<routes><route id="copy"><from uri="file:in"/>${steps}<to uri="file:{{out:out}}"/></route></routes>`;
const lines = (text: string) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

describe('run', () => {
  test('--once handles what is there, logs JSON lines, and exits 0', async () => {
    const cwd = scratch({ 'routes/a.xml': copy('<log message="got ${file:name}"/>'), 'in/a.txt': 'a' });
    const { code, stderr } = await runCli(cwd, ['run', '--once', '-p', 'out=elsewhere']);
    expect(code).toBe(0);
    expect(readFiles(cwd, 'elsewhere')).toEqual({ 'a.txt': 'a' });
    expect(lines(stderr)).toMatchObject([
      { level: 'info', route: 'copy', msg: 'got a.txt' },
      { msg: '1 message done, 0 failed' },
    ]);
  });

  test('exits 1 if a message failed, and 2 for a bad project or bad usage', async () => {
    const cwd = scratch({
      'a.xml': copy('<throwException exceptionType="X" message="no good"/>'),
      'in/a.txt': 'a',
      'b.xml': copy('<ot/>'),
    });
    expect(await runCli(cwd, ['run', 'a.xml', '--once', '--log-format', 'text'])).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/ERROR \[copy\] .*no good/),
    });
    expect(await runCli(cwd, ['run', 'b.xml'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('did you mean to?'),
    });
    expect(await runCli(cwd, ['run'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('routes does not exist'),
    });
    expect(await runCli(cwd, ['run', '--twice'])).toMatchObject({ code: 2 });
  });

  test.each(['SIGINT', 'SIGTERM'] as const)('%s lets the message under way finish', async (signal) => {
    const cwd = scratch({
      'routes/a.xml': copy('<log message="begun"/><bean ref="slow"/>'),
      'beans/slow.js':
        "const fs = require('fs'); module.exports = async () => { while (!fs.existsSync('go')) await new Promise((r) => setTimeout(r, 5)); };",
      'in/a.txt': 'a',
      'in/b.txt': 'b',
    });
    const { child, output, ended } = startCli(cwd, ['run']);
    await until(() => output.stderr.includes('begun'));
    child.kill(signal);
    await until(() => output.stderr.includes('stopping'));
    writeFiles(cwd, { go: '' });
    expect((await ended).code).toBe(0);
    expect([listFiles(cwd, 'out'), listFiles(cwd, 'in')]).toEqual([['a.txt'], ['.camel/a.txt', 'b.txt']]);
  });

  test("finds beans, routes and plug-ins among the project's TypeScript and JavaScript modules", async () => {
    const cwd = scratch({
      'routes/beans.xml': `<beans>
        <bean id="first" class="com.shop.PriceList"><property name="suffix" value="1"/></bean>
        <bean id="second" class="./lib/steps.mjs#second"/>
        <bean id="third" class="shop-kit#Third"/>
      </beans>`,
      'routes/copy.routes.ts': `import { from } from 'guanaco';
        export default from('file:in').bean('first').bean('second').bean('third').bean('fourth').use('twice').to('file:out');`,
      'beans/price-list.ts':
        'export class PriceList { suffix: string = ""; transform(body: string): string { return body + this.suffix; } }',
      'lib/steps.mjs': 'export const second = await Promise.resolve((body) => body + 2);',
      'node_modules/shop-kit/index.js': 'exports.Third = class { add(body) { return body + 3; } };',
      'beans/fourth.js': 'export default (body) => body + 4;',
      'plugin.ts': `import { defineStep } from 'guanaco';
        export const twice = defineStep({ name: 'twice', doc: '', options: {}, create: () => (exchange) => { exchange.body = exchange.text().repeat(2); } });`,
      'application.properties': 'guanaco.project.plugins=./plugin.ts',
      'in/a.txt': 'a',
    });
    expect(await runCli(cwd, ['run', '--once'])).toMatchObject({ code: 0 });
    expect(readFiles(cwd, 'out')).toEqual({ 'a.txt': 'a1234a1234' });
  });

  test("does not look for a class in Guanaco's own packages", async () => {
    const cwd = scratch({ 'routes/a.xml': '<beans><bean id="a" class="rxjs#Subject"/></beans>' });
    expect(await runCli(cwd, ['check'])).toMatchObject({
      code: 2,
      stdout: expect.stringContaining('rxjs#Subject was not found'),
    });
  });
});

describe('check', () => {
  const alone = copy(
    '<bean ref="elsewhere"/><to uri="xslt:{{sheet}}"/><to uri="xslt:missing.xsl"/><to uri="direct:other"/>',
  );

  test('writes nothing and runs nothing', async () => {
    const cwd = scratch({ 'routes/a.xml': copy(), 'in/a.txt': 'a' });
    expect(await runCli(cwd, ['check'])).toMatchObject({
      code: 0,
      stdout: '1 route, 0 errors, 0 warnings, 0 notices\n',
    });
    expect(listFiles(cwd)).toEqual(['in/a.txt', 'routes/a.xml']);
  });

  test('--standalone makes warnings of what other files would supply', async () => {
    const cwd = scratch({ 'a.xml': alone });
    expect(await runCli(cwd, ['check', 'a.xml'])).toMatchObject({
      code: 2,
      stdout: expect.stringContaining('4 errors'),
    });
    const { code, stdout } = await runCli(cwd, ['check', '--standalone', '--json', 'a.xml']);
    expect(code).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({
      ok: true,
      routes: ['copy'],
      problems: Array(4).fill({ severity: 'warning', file: 'a.xml', line: 1 }),
    });
  });

  test.each([
    '<to uri="fiel:{{folder}}"/>',
    '<to uri="file:{{folder}}?flaten=true"/>',
    '<split aggregationStrategy="other"><body/></split>',
  ])('--standalone still refuses %s', async (step) => {
    expect((await runCli(scratch({ 'a.xml': copy(step) }), ['check', '--standalone', 'a.xml'])).code).toBe(2);
  });
});

test('an input without a name that goes through after an outage does not fail --once', async () => {
  const cwd = scratch({
    'application.properties': 'guanaco.project.plugins=./twice.cjs',
    'twice.cjs': `const { defineComponent, OutageError } = require(${JSON.stringify(repository)});
      let tries = 0;
      exports.twice = defineComponent({
        name: 'twice', doc: 'Offers one message until it is done.', path: [], options: {},
        consumer: { create: (options, context) => ({
          take: async () => (tries < 2 ? { exchange: context.createExchange(), failed: () => 'waiting' } : undefined),
        }) },
        producer: { create: () => () => { if (++tries === 1) throw new OutageError('down'); } },
      });`,
    'routes/a.yaml': "- from: { uri: 'twice:', steps: [to: 'twice:'] }",
  });
  const { code, stderr } = await runCli(cwd, ['run', '--once']);
  expect([code, stderr]).toEqual([0, expect.stringContaining('1 message done, 0 failed"')]);
});
