import fs from 'node:fs';
import path from 'node:path';
import { OutageError } from '../../src';
import { newNodeId } from '../../src/tx/nodes/node-id';
import { runCli, startCli } from '../support/cli';
import { loadEngine, startEngine } from '../support/engine';
import { readFiles, scratch, writeFiles } from '../support/folders';
import { until } from '../support/wait';

const route = (id: string, from: string, steps = '<to uri="file:out"/>') =>
  `<route id="${id}"><from uri="${from.replaceAll('&', '&amp;')}"/>${steps}</route>`;
const project = (routes: string, files = {}) => scratch({ 'routes/main.xml': `<routes>${routes}</routes>`, ...files });
const json = async (cwd: string) => JSON.parse((await runCli(cwd, ['status', '--json'])).stdout);
const reasons = ({ routes }) =>
  Object.fromEntries(routes.flatMap(({ waiting }) => waiting.map(({ name, reason }) => [name, reason])));
const everything = (folder: string) => [fs.readdirSync(folder, { recursive: true }).sort(), readFiles(folder)];

async function run(cwd: string) {
  const node = startCli(cwd, ['run']);
  await until(() => node.output.stderr.includes('stop with Ctrl-C'));
  return node;
}

describe('guanaco status', () => {
  test('asks a plain guanaco run, and gives each file its reason', async () => {
    const cwd = project(
      route('picky', 'file:picky?include=.*xml&quietTime=0', '<process ref="judge"/>') +
        route('paired', 'file:paired?doneFileName=${file:name}.done') +
        route('slow', 'file:slow?quietTime=1h') +
        route('kept', 'file:kept?noop=true&quietTime=0') +
        route('down', 'file:down?quietTime=0', '<to uri="file:blocked/out"/>'),
      {
        'routes/beans.xml': '<beans><bean id="judge" class="Judge"/></beans>',
        'beans/Judge.js': `exports.Judge = class { process(exchange) { if (exchange.text() === 'bad') throw new Error('no'); } }`,
        'picky/good.xml': 'good',
        'picky/bad.xml': 'bad',
        'picky/notes\u001b[2J.txt': 'x',
        'paired/a.xml': 'x',
        'slow/a.xml': 'x',
        'kept/a.xml': 'x',
        'down/a.xml': 'x',
        blocked: 'a file where a folder should be',
      },
    );
    const node = await run(cwd);
    const status = await until(async () => {
      const now = await json(cwd);
      return Object.keys(reasons(now)).length === 5 && now.failedMessages === 1 && now.outages.length === 1 && now;
    });
    expect(reasons(status)).toEqual({
      'picky/notes\u001b[2J.txt': 'excluded by include=.*xml',
      'paired/a.xml': 'no done-file a.xml.done',
      'slow/a.xml': expect.stringMatching(/^still being written/),
      'kept/a.xml': 'already seen',
      'down/a.xml': expect.stringMatching(/^backing off: .*blocked/),
    });
    expect(status).toMatchObject({ running: true, engines: [{ pid: node.child.pid, state: 'running' }] });

    const { stdout, code } = await runCli(cwd, ['status']);
    expect(code).toBe(0);
    expect(stdout).toMatch(/^picky +running +1 +1 +0 +1 +file:picky/m);
    expect(stdout).toContain('  picky/notes?[2J.txt  excluded by include=.*xml');
    expect(stdout).toMatch(/^Outage of .*file:down since/m);
    expect(stdout).toContain('1 failed message on record');

    const [mailbox] = fs.readdirSync(`${cwd}/.guanaco/status`).map((name) => `${cwd}/.guanaco/status/${name}`);
    expect([fs.statSync(mailbox).mode & 0o777, fs.readdirSync(mailbox)]).toEqual([0o700, []]);
    node.child.kill('SIGTERM');
    await node.ended;
    expect(fs.readdirSync(`${cwd}/.guanaco/status`)).toEqual([]);
  });

  test('joins several nodes, names the one that holds a file, and is not fooled by a killed one', async () => {
    const cwd = project(route('slow', 'file:in?quietTime=0', '<delay><constant>600000</constant></delay>'));
    const nodes = await Promise.all([run(cwd), run(cwd)]);
    writeFiles(cwd, { draft: 'x' });
    fs.renameSync(`${cwd}/draft`, `${cwd}/in/a.xml`);
    const status = await until(async () => {
      const now = await json(cwd);
      return now.routes[0].underWay.length > 0 && now;
    });
    expect(status.engines.map(({ pid }) => pid).sort()).toEqual(nodes.map(({ child }) => child.pid).sort());
    expect(status.routes).toMatchObject([{ underWay: [{ name: 'in/a.xml' }], waiting: [] }]);
    const holder = status.routes[0].underWay[0].pid;
    expect((await runCli(cwd, ['status'])).stdout).toContain(`in/a.xml  held by the node with process ${holder}`);

    nodes[0].child.kill('SIGSTOP');
    const late = await runCli(cwd, ['status', '--timeout', '1']);
    expect(late.code).toBe(1);
    expect(late.stdout).toContain(`Process ${nodes[0].child.pid} could not be asked: no answer within 1 s`);

    for (const { child } of nodes) child.kill('SIGKILL');
    await Promise.all(nodes.map(({ ended }) => ended));
    const before = everything(cwd);
    expect(await json(cwd)).toMatchObject({ running: false, engines: [], unreachable: [] });
    expect(everything(cwd)).toEqual(before);
  });

  test('without an engine it says so, tells what the files tell, and changes nothing', async () => {
    const many = Object.fromEntries(Array.from({ length: 12 }, (_, index) => [`kept/new-${index}.xml`, 'x']));
    const cwd = project(route('kept', 'file:kept?noop=true&include=.*xml&quietTime=0'), { 'kept/old.xml': 'x' });
    await runCli(cwd, ['run', '--once']);
    writeFiles(cwd, {
      ...many,
      'kept/notes.txt': 'x',
      'routes/more.xml': `<routes>${route('absent', 'file:absent')}</routes>`,
    });
    const before = everything(cwd);
    const { stdout, code } = await runCli(cwd, ['status']);
    expect(code).toBe(0);
    expect(stdout).toMatch(/^No engine is running/);
    expect(stdout).toMatch(/kept\/old.xml +already seen/);
    expect(stdout).toMatch(/kept\/notes.txt +excluded by include/);
    expect(stdout).toMatch(/and 2 more/);
    expect((await runCli(cwd, ['status', '--all'])).stdout.match(/ready, but the route is stopped/g)).toHaveLength(12);
    expect(everything(cwd)).toEqual(before);
  });

  test('says when a folder has more files than it looked at', async () => {
    const files = Object.fromEntries(Array.from({ length: 1001 }, (_, index) => [`in/${index}.txt`, '']));
    const { stdout } = await runCli(project(route('a', 'file:in?includeExt=xml'), files), ['status']);
    expect(stdout).toContain('Inputs of a, of which at most 1000 were looked at:');
  });

  test('without an engine, routes that do not load are reported', async () => {
    const { code, stderr } = await runCli(project(route('a', 'file:in?moveFaild=x')), ['status']);
    expect(code).toBe(2);
    expect(stderr).toMatch(/No engine is running.*did you mean moveFailed/s);
  });

  test('refuses the answer of a newer release', async () => {
    const cwd = project('');
    const mailbox = path.join(cwd, '.guanaco/status', newNodeId());
    fs.mkdirSync(mailbox, { recursive: true });
    const asking = runCli(cwd, ['status']);
    const question = (await until(() => fs.readdirSync(mailbox)[0]))!;
    writeFiles(cwd, { draft: '{"version":2}' });
    fs.renameSync(`${cwd}/draft`, path.join(mailbox, question.replace('.ask', '.json')));
    expect((await asking).stderr).toMatch(/format version 2.*upgrade Guanaco/);
  });

  test('reaches an embedded engine', async () => {
    const { engine, folder } = await startEngine(route('in', 'file:in'));
    expect(await json(folder)).toMatchObject({ running: true, engines: [{ pid: process.pid }] });
    await engine.stop();
    expect(fs.readdirSync(`${folder}/.guanaco/status`)).toEqual([]);
  });
});

describe('engine.status()', () => {
  test('counts inputs and calls once each, through the life of the engine', async () => {
    const { engine } = await loadEngine(
      route('in', 'file:in?quietTime=0', '<to uri="direct:judge"/>') +
        route('judge', 'direct:judge', '<bean ref="judge"/>'),
      {
        files: { 'in/a': 'good', 'in/b': 'bad' },
        beans: { judge: (body: string) => (body === 'bad' ? Promise.reject(new Error('no')) : body) },
      },
    );
    expect(await engine.status()).toMatchObject({ state: 'loaded', routes: [{ waiting: [{}, {}] }, {}] });
    await engine.start();
    await engine.idle();
    await engine.send('direct:judge', 'good');
    const routes = [
      { id: 'in', from: 'file:in?quietTime=0', completed: 1, failed: 1, underWay: [], waiting: [] },
      { id: 'judge', completed: 2, failed: 1 },
    ];
    expect(await engine.status()).toMatchObject({ state: 'running', routes, failedMessages: 1, outages: [] });
    await engine.stop();
    expect(await engine.status()).toMatchObject({ state: 'stopped', routes });
  });

  test('keeps passwords out of its reasons, and forgets an outage that has ended', async () => {
    let isDown = true;
    const store = () => {
      if (isDown) throw new OutageError('cannot reach postgres://ledger:hunter2@db/ledger');
    };
    const { engine } = await startEngine(route('in', 'file:in?quietTime=0', '<bean ref="store"/>'), {
      files: { 'in/a': 'x' },
      beans: { store },
    });
    const status = await until(async () => {
      const now = await engine.status();
      return now.routes[0].waiting[0]?.reason.includes('postgres://ledger:***@db') && now;
    });
    expect(JSON.stringify(status)).not.toContain('hunter2');
    isDown = false;
    await until(async () => (await engine.status()).routes[0].completed === 1);
    expect((await engine.status()).outages).toEqual([]);
  });

  test('an engine with only direct: routes writes nothing to disk', async () => {
    const { folder } = await startEngine(route('a', 'direct:a', '<log message="x"/>'));
    expect(fs.readdirSync(folder)).toEqual(['routes']);
  });
});
