import fs from 'node:fs';
import { setImmediate as turn } from 'node:timers/promises';
import type { Exchange } from '../../src';
import { freshSqlite } from '../support/databases';
import { loadEngine, loadError, startEngine } from '../support/engine';
import { listFiles, readFiles } from '../support/folders';
import { until } from '../support/wait';

const FAIL = '<throwException exceptionType="java.lang.IllegalStateException" message="broken"/>';
const write = (name: string) => `<to uri="file:out?fileName=${name}"/>`;
const config = {
  'dao-config.yaml': 'url: sqlite:data.db\nentities: { Entry: { name: { type: string, unique: true } } }',
};

/** Runs the routes over the files given, to their end. */
async function run(routes: string, files: Record<string, string> = { 'in/a': '<entry name="a"/>' }, beans = {}) {
  const started = await startEngine(routes, { files: { ...(routes.includes('dao:') && config), ...files }, beans });
  await started.engine.idle();
  await started.engine.stop();
  const { folder } = started;
  const rows = async () =>
    (await (await freshSqlite(`${folder}/data.db`)).query('select name from entry order by name')).map(
      ({ name }) => name,
    );
  return { ...started, rows, out: listFiles(folder, 'out'), inbox: listFiles(folder, 'in') };
}

const fromInbox = (steps: string) => `<route><from uri="file:in?quietTime=0"/>${steps}</route>`;
const called = (steps: string) => `<route><from uri="direct:called"/>${steps}</route>`;
const catching = (steps: string) =>
  `<doTry>${steps}<doCatch><exception>java.lang.Exception</exception></doCatch></doTry>`;

test('200 concurrent messages, half of them failing, leave exactly the rows and files of the other half', async () => {
  const { engine, folder } = await startEngine(
    `<route><from uri="direct:book"/><transacted/>
      <to uri="file:out"/><process ref="shuffle"/><to uri="dao:Entry"/><process ref="shuffle"/>
      <filter><simple>\${header.fails}</simple>${FAIL}</filter></route>`,
    { files: config, beans: { shuffle: async ({ id }: Exchange) => Promise.all([...id].map(() => turn())) } },
  );
  const names = Array.from({ length: 200 }, (_, index) => `${1000 + index}`);
  const results = await Promise.allSettled(
    names.map((name, index) =>
      engine.send('direct:book', `<entry name="${name}"/>`, { CamelFileName: name, fails: index % 2 === 1 }),
    ),
  );
  await engine.stop();
  const good = names.filter((_, index) => index % 2 === 0);
  expect(names.filter((_, index) => results[index].status === 'fulfilled')).toEqual(good);
  expect(listFiles(folder, 'out')).toEqual(good);
  const rows = await (await freshSqlite(`${folder}/data.db`)).query('select name from entry order by name');
  expect(rows.map(({ name }) => name)).toEqual(good);
});

describe('which routes are one transaction', () => {
  test('one with transacted', async () => {
    const { out, inbox } = await run(fromInbox(`<transacted/>${write('x')}${FAIL}`));
    expect([out, inbox]).toEqual([[], ['.error/a']]);
  });

  test('one that reaches a dao: write through another', async () => {
    const { out, rows } = await run(
      fromInbox(`${write('x')}<to uri="direct:called"/>${FAIL}`) + called('<to uri="dao:Entry"/>'),
    );
    expect([out, await rows()]).toEqual([[], []]);
  });

  test('one with a dao: write that the host sends to', async () => {
    const { engine, folder } = await startEngine(called(`${write('x')}<to uri="dao:Entry"/>${FAIL}`), {
      files: config,
    });
    await expect(engine.send('direct:called', '<entry name="a"/>')).rejects.toThrow('broken');
    expect([listFiles(folder, 'out'), await engine.request('dao:Entry?operation=count')]).toEqual([[], 0]);
  });

  test('no other', async () => {
    expect((await run(fromInbox(`${write('x')}${FAIL}`))).out).toEqual(['x']);
  });
});

test.each([
  ['REQUIRED', ['before', 'inner'], []],
  ['REQUIRES_NEW', ['before', 'inner'], ['inner']],
  ['NESTED', ['before', 'inner'], []],
  ['SUPPORTS', ['before', 'inner'], []],
  ['NOT_SUPPORTED', ['before', 'inner'], ['inner']],
  ['MANDATORY', ['before'], []],
  ['NEVER', ['before', 'inner'], []],
])('policy %s leaves %j without a caller and %j when its caller rolls back', async (scope, alone, rolledBack) => {
  const steps = `${write('before')}<policy ref="PROPAGATION_${scope}">${write('inner')}</policy>${FAIL}`;
  expect((await run(fromInbox(steps))).out).toEqual(alone);
  expect((await run(fromInbox(`<transacted/>${steps}`))).out).toEqual(rolledBack);
});

describe('a called route that fails', () => {
  const callee = called(`<transacted/><to uri="dao:Entry"/>${write('inner')}${FAIL}`);
  const call = `${catching('<to uri="direct:called"/>')}${write('after')}`;

  test('dooms the transaction that its caller declared', async () => {
    const { out, engine } = await run(fromInbox(`<transacted/>${call}`) + callee);
    expect(out).toEqual([]);
    expect((await engine.failed.list())[0].errors[0].message).toBe('the transaction was rolled back: broken');
  });

  test('is undone alone where its caller declared none', async () => {
    const { out, rows, inbox } = await run(fromInbox(call) + callee);
    expect([out, await rows(), inbox]).toEqual([['after'], [], ['.camel/a']]);
  });
});

test('a caught database error undoes only its own step, also among parallel branches that write files', async () => {
  const entries = ['a', 'b', 'a', 'c', 'b', 'd'];
  const steps = `<split parallelProcessing="true"><tokenize token=","/>
    ${write('all&amp;fileExist=Append')}<process ref="pause"/>${catching('<to uri="dao:Entry"/>')}
    ${write('all&amp;fileExist=Append')}</split>`;
  const lines = entries.map((name) => `<entry name="${name}"/>`);
  const { folder, rows, inbox } = await run(fromInbox(steps), { 'in/a': lines.join() }, { pause: () => turn() });
  expect([await rows(), inbox]).toEqual([['a', 'b', 'c', 'd'], ['.camel/a']]);
  expect(readFiles(folder, 'out').all.split(/(?=<)/).sort()).toEqual([...lines, ...lines].sort());
});

describe('error handlers', () => {
  const onError = (steps: string) => `<onException><exception>java.lang.Exception</exception>${steps}</onException>`;
  const HANDLED = '<handled><constant>true</constant></handled>';
  const route = fromInbox(`<transacted/><to uri="dao:Entry"/>${write('x')}${FAIL}`);

  test('a handled exception commits', async () => {
    const { out, rows, inbox } = await run(onError(HANDLED + write('report')) + route);
    expect([out, await rows(), inbox]).toEqual([['report', 'x'], ['a'], ['.camel/a']]);
  });

  test('what a handler writes outlives the rollback, also in the same SQLite database', async () => {
    const report = `<setBody><constant>&lt;entry name="report"/></constant></setBody><to uri="dao:Entry"/>${write('report')}`;
    const { out, rows, inbox } = await run(onError(report) + route);
    expect([out, await rows(), inbox]).toEqual([['report'], ['report'], ['.error/a']]);
  });

  test('a handler can report, roll back and acknowledge', async () => {
    const { out, rows, inbox } = await run(
      onError(`${HANDLED}${write('report')}<rollback markRollbackOnly="true"/>`) + route,
    );
    expect([out, await rows(), inbox]).toEqual([['report'], [], ['.camel/a']]);
  });
});

describe('rollback', () => {
  test('fails the message', async () => {
    const { out, engine } = await run(fromInbox(`<transacted/>${write('x')}<rollback message="no stock"/>`));
    expect([out, (await engine.failed.list())[0].errors[0].message]).toEqual([[], 'no stock']);
  });

  test('markRollbackOnly ends it without a failure', async () => {
    const { out, inbox } = await run(fromInbox(`<transacted/>${write('x')}<rollback markRollbackOnly="true"/>${FAIL}`));
    expect([out, inbox]).toEqual([[], ['.camel/a']]);
  });

  test('markRollbackOnlyLast undoes only the innermost transaction, and is refused where there is only one', async () => {
    const routes = (scope: string) =>
      fromInbox(`<transacted/>${write('before')}<to uri="direct:called"/>${write('after')}`) +
      called(`<transacted ref="PROPAGATION_${scope}"/>${write('inner')}<rollback markRollbackOnlyLast="true"/>`);
    expect(await run(routes('REQUIRES_NEW'))).toMatchObject({ out: ['after', 'before'], inbox: ['.camel/a'] });
    expect(await run(routes('REQUIRED'))).toMatchObject({ out: [], inbox: ['.error/a'] });
  });
});

describe("Spring's beans", () => {
  const beans = (definitions: string, steps: string) =>
    `<beans><bean id="tm" class="org.springframework.jdbc.datasource.DataSourceTransactionManager"/>${definitions}
      <camelContext>${fromInbox(steps)}</camelContext></beans>`;
  const policy = (properties: string) =>
    `<bean id="p" class="org.apache.camel.spring.spi.SpringTransactionPolicy">${properties}</bean>`;

  test('the only policy is the default', async () => {
    const mandatory = policy(`<property name="transactionManager" ref="tm"/>
      <property name="propagationBehaviorName" value="PROPAGATION_MANDATORY"/>`);
    const { engine } = await run(beans(mandatory, `<transacted/>${write('x')}`));
    expect((await engine.failed.list())[0].errors[0].message).toContain('MANDATORY needs a transaction');
  });

  test("a template's read-only flag counts", async () => {
    const readOnly = policy(`<constructor-arg><bean class="org.springframework.transaction.support.TransactionTemplate">
      <property name="readOnly" value="true"/></bean></constructor-arg>`);
    expect((await run(beans(readOnly, '<transacted ref="p"/><log message="read"/>'))).inbox).toEqual(['.camel/a']);
    expect((await run(beans(readOnly, `<transacted ref="p"/>${write('x')}`))).inbox).toEqual(['.error/a']);
  });

  test('a bean that is no policy is refused', async () => {
    expect(await loadError(fromInbox('<transacted ref="seen"/>'))).toContain('seen is no transaction policy');
  });
});

test('a policy of your own wraps the steps', async () => {
  type Steps = (exchange: Exchange) => unknown;
  const twice = {
    wrap: (_: unknown, steps: Steps) => async (exchange: Exchange) => [await steps(exchange), await steps(exchange)],
  };
  const { bodies } = await run(
    fromInbox('<policy ref="twice"><to uri="bean:seen"/></policy>'),
    { 'in/a': 'A' },
    { twice },
  );
  expect(bodies).toEqual(['A', 'A']);
});

test('inputs commit in their order although the route runs ahead', async () => {
  const names = Array.from({ length: 150 }, (_, index) => `${1000 + index}`);
  const { folder } = await run(
    `<route><from uri="file:in?quietTime=0&amp;sortBy=file:name"/><transacted/>
      <filter><simple>\${body} contains '7'</simple>${FAIL}</filter>${write('all&amp;fileExist=Append')}</route>`,
    Object.fromEntries(names.map((name) => [`in/${name}`, `${name} `])),
  );
  expect(readFiles(folder, 'out')).toEqual({ all: `${names.filter((name) => !name.includes('7')).join(' ')} ` });
  expect(listFiles(folder, '.guanaco/nodes')).toEqual([]);
});

test('rows that are left to the commit fail their own input at their own step, and later inputs see earlier ones', async () => {
  const { rows, out, inbox, engine } = await run(
    `<route><from uri="file:in?quietTime=0&amp;sortBy=file:name"/><to id="store" uri="dao:Entry"/><to uri="file:out"/></route>`,
    Object.fromEntries([...'abac'].map((name, index) => [`in/${index}`, `<entry name="${name}"/>`])),
  );
  expect([await rows(), out, inbox]).toEqual([
    [...'abc'],
    [...'013'],
    ['.camel/0', '.camel/1', '.camel/3', '.error/2'],
  ]);
  expect(await engine.failed.list()).toMatchObject([{ input: 'in/2', step: { id: 'store' } }]);
});

test('fileExist=Fail sees the output of an earlier input that is still committing', async () => {
  const { inbox, folder } = await run(
    `<route><from uri="file:in?quietTime=0&amp;sortBy=file:name"/><to uri="dao:Entry"/>${write('x&amp;fileExist=Fail')}</route>`,
    { 'in/a': '<entry name="a"/>', 'in/b': '<entry name="b"/>' },
  );
  expect([inbox, readFiles(folder, 'out')]).toEqual([['.camel/a', '.error/b'], { x: '<entry name="a"/>' }]);
});

test('while the outbox cannot be written the inputs wait, with one line in the log, and then go through in order', async () => {
  const { engine, folder, logs, events } = await startEngine(
    `<route><from uri="file:in?quietTime=0&amp;sortBy=file:name"/><to uri="dao:Entry"/>${write('all&amp;fileExist=Append')}</route>`,
    { files: { ...config, out: 'a file in the way', 'in/a': '<entry name="a"/>', 'in/b': '<entry name="b"/>' } },
  );
  await until(() => events.filter(({ type }) => type === 'message.waiting').length >= 3);
  expect(await engine.request('dao:Entry?operation=count')).toBe(0);
  fs.unlinkSync(`${folder}/out`);
  await until(() => events.some(({ type }) => type === 'outage.ended'));
  await engine.idle();
  expect(readFiles(folder, 'out')).toEqual({ all: '<entry name="a"/><entry name="b"/>' });
  expect(logs.filter(({ level }) => level === 'warn' || level === 'error')).toHaveLength(1);
});

test('a polled file is archived by the commit, and stays after a rollback', async () => {
  const steps = `<transacted/><pollEnrich timeout="2000"><constant>file:extra?quietTime=0</constant></pollEnrich>${write('x')}`;
  const files = { 'in/a': 'A', 'extra/b': 'B' };
  expect(listFiles((await run(fromInbox(steps), files)).folder, 'extra')).toEqual(['.camel/b']);
  expect(listFiles((await run(fromInbox(steps + FAIL), files)).folder, 'extra')).toEqual(['b']);
});

test('check warns of what a rollback cannot undo, and of retries around it', async () => {
  const warnings = async (routes: string) =>
    (await loadEngine(routes, { files: config })).logs
      .filter(({ level }) => level === 'warn')
      .map(({ message }) => message);
  const tap = '<wireTap uri="log:copy"/>';
  expect(await warnings(fromInbox(tap))).toEqual([]);
  expect(await warnings(fromInbox(`<transacted/><policy ref="PROPAGATION_NOT_SUPPORTED">${tap}</policy>`))).toEqual([]);
  expect(await warnings(fromInbox('<transacted/><to uri="direct:called"/>') + called(tap))).toEqual([
    expect.stringMatching(/main\.xml:\d+:\d+.*wireTap log:copy cannot be rolled back/),
  ]);
  const retry = `<onException><exception>java.lang.Exception</exception><redeliveryPolicy maximumRedeliveries="2"/></onException>`;
  expect(await warnings(retry + fromInbox(`<to uri="dao:Entry"/>${tap}`))).toEqual([
    expect.stringContaining('dao:Entry is retried by the error handler inside its transaction'),
    expect.stringContaining('cannot be rolled back'),
    expect.stringContaining('each attempt may take effect'),
  ]);
});
