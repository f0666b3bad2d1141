import { createEngine } from '../../src';
import { freshPostgres } from '../support/databases';
import { listFiles, readFiles, scratch } from '../support/folders';
import { tcpProxy } from '../support/tcp-proxy';
import { until } from '../support/wait';
import { Ledger, startNode } from './crash/ledger';
import type { NodePlan } from './crash/node';

const INPUTS = 60;

/** Starts the node that is going to fail, and two others once it has. */
async function threeNodes(ledger: Ledger, plan: NodePlan, [first, ...rest]: string[]) {
  const unlucky = startNode(first, { ...plan, keepRunning: true });
  ledger.drop(INPUTS);
  await until(() => unlucky.lines().includes(plan.signal ?? 'SIGKILL'));
  const others = rest.map((folder) => startNode(folder, { keepRunning: true }));
  const stop = async (...nodes: (typeof unlucky)[]) => {
    await until(() => nodes.every((node) => node.lines().includes('started')));
    for (const { child } of nodes) child.kill('SIGTERM');
    expect(await Promise.all(nodes.map(({ ended }) => ended))).toEqual(nodes.map(() => 0));
  };
  return { unlucky, others, stop };
}

function waitingAtMost(ledger: Ledger, count: number) {
  return until(() => {
    ledger.collect();
    return ledger.waiting.length <= count;
  });
}

describe.each(['commit:staged', 'commit:checked', 'commit:decided', 'finish:append-written'])('at %s', (point) => {
  test('one of three nodes is killed while the others run, and they finish its work', async () => {
    const ledger = new Ledger([await freshPostgres()]);
    const nodes = [{ point, nth: 3 }, {}, {}].map((plan) => startNode(ledger.folder, { ...plan, keepRunning: true }));
    await until(() => nodes.every((node) => node.lines().includes('started')));
    while (nodes[0].child.signalCode === null) await waitingAtMost(ledger.drop(30), 0);
    for (const { child } of nodes) child.kill('SIGTERM');
    expect(await Promise.all(nodes.map(({ ended }) => ended))).toEqual(['SIGKILL', 0, 0]);
    await ledger.finish();
    expect(await ledger.faults()).toEqual([]);
  });

  test('a node with a project folder of its own is killed, and the others finish its work', async () => {
    const ledger = new Ledger([await freshPostgres()]);
    const folders = [ledger.folder, ledger.addProject(), ledger.addProject()];
    const { others, stop } = await threeNodes(ledger, { point, nth: 2 }, folders);
    await waitingAtMost(ledger, 0);
    await stop(...others);
    const beforeItsReturn = await ledger.faults();
    expect(beforeItsReturn.filter((fault) => !/^left: .*\/|\/\.guanaco-/.test(fault))).toEqual([]);
    await ledger.finish();
    expect(await ledger.faults()).toEqual([]);
  });
});

describe.each(['commit:staged', 'commit:checked', 'commit:decided'])('at %s', (point) => {
  test('a paused node keeps its inputs while the others go on, and then finishes them', async () => {
    const ledger = new Ledger([await freshPostgres()]);
    const folders = Array(3).fill(ledger.folder);
    const { unlucky, others, stop } = await threeNodes(ledger, { point, signal: 'SIGSTOP' }, folders);
    const earlier = ledger.waiting;
    ledger.drop(INPUTS);
    await until(() => ledger.waiting.every((name) => earlier.includes(name)));
    expect(ledger.waiting).not.toEqual([]);
    unlucky.child.kill('SIGCONT');
    await waitingAtMost(ledger, 0);
    await stop(unlucky, ...others);
    expect(await ledger.faults()).toEqual([]);
  });
});

test.each(['commit:staged', 'commit:checked'])(
  'a node that is paused at %s and cut off loses its inputs, and cannot commit them again',
  async (point) => {
    const database = await freshPostgres();
    const proxy = await tcpProxy(database.url);
    const ledger = new Ledger([database], [proxy.url]);
    const folders = [ledger.folder, ledger.addProject(), ledger.addProject()];
    const { unlucky, others, stop } = await threeNodes(ledger, { point, signal: 'SIGSTOP' }, folders);
    proxy.cut();
    await waitingAtMost(ledger, 0);
    unlucky.child.kill('SIGCONT');
    await stop(unlucky, ...others);
    expect(await ledger.faults()).toEqual([]);
  },
);

test('a paused node that has lost only its locks finds that its input was booked and pruned', async () => {
  const database = await freshPostgres();
  const ledger = new Ledger([database]);
  const folders = [ledger.folder, ledger.addProject(), ledger.addProject()];
  const { unlucky, others, stop } = await threeNodes(ledger, { point: 'commit:staged', signal: 'SIGSTOP' }, folders);
  await database.query(`select pg_terminate_backend(pid) from pg_locks where locktype = 'advisory'
    and database = (select oid from pg_database where datname = current_database())`);
  await waitingAtMost(ledger, 0);
  await stop(...others);
  expect(await database.query('select * from guanaco_decisions')).toEqual([]);
  unlucky.child.kill('SIGCONT');
  await until(() => unlucky.lines().includes('commit:recorded'));
  await stop(unlucky);
  expect(unlucky.lines()).not.toContain('commit:decided');
  expect(await ledger.faults()).toEqual([]);
});

test('another project on the same database leaves records alone whose files it cannot see', async () => {
  const database = await freshPostgres();
  const ledger = new Ledger([database]).drop(1);
  await startNode(ledger.folder, { point: 'commit:decided' }).ended;
  const rewrite = (from: string, to: string) =>
    database.query('update guanaco_decisions set payload = replace(payload, $1, $2)', [from, to]);
  const elsewhere = scratch({ 'in/.keep': '', 'out/.keep': '', 'log/.keep': '' });
  await rewrite(ledger.data, elsewhere);
  await new Ledger([database]).finish();
  await rewrite(elsewhere, ledger.data);
  expect(await database.query('select 1 from guanaco_decisions')).toHaveLength(1);
  await ledger.finish();
  expect(await ledger.faults()).toEqual([]);
});

test('master: runs a route on one of two machines, and moves when that one loses the database', async () => {
  const database = await freshPostgres();
  const proxy = await tcpProxy(database.url);
  const data = scratch();
  const start = async (name: string, url: string) => {
    const folder = scratch({
      'dao-config.yaml': `url: ${url}`,
      'routes/main.xml': `<camelContext><route><from uri="master:lock:timer:tick?period=20&amp;delay=0"/>
        <setBody><constant>${name}</constant></setBody>
        <to uri="file:${data}?fileName=ticks&amp;fileExist=Append"/></route></camelContext>`,
    });
    const engine = await createEngine({ folder });
    await engine.start();
    return engine;
  };
  const ticks = () => (listFiles(data).includes('ticks') ? readFiles(data).ticks : '');
  const engines = [await start('a', proxy.url), await start('b', database.url)];
  try {
    const seen = ticks().length;
    await until(() => ticks().length > seen + 20);
    proxy.down();
    await until(() => /b{20}/.test(ticks()));
    // The first node finishes what it has begun, which may be after the second has taken over.
    expect(ticks()).toMatch(/^a{20,}(b+a){0,2}b{20,}$/);
  } finally {
    await Promise.all(engines.map((engine) => engine.stop()));
  }
});
