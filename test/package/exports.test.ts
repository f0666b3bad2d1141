// What is exported is kept for ever. A name may be added here; none may go.
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { repository, scratch } from '../support/folders';

const EXPORTS = {
  guanaco:
    'ConfigError DataError LoadError OutageError createEngine defineComponent defineFormat defineLanguage defineStep from option',
  'guanaco/dao':
    'BusinessObject ConfigError ConstraintError Dao DaoFactory DaoMaster DataError ModelService ObjectNotFoundError OutageError ' +
    'RollbackError StaleObjectError TransactionError ValidationError defineEntity',
  'guanaco/xslt': 'compileXslt',
  'guanaco/testing': 'createTestEngine',
};

function project(files: Record<string, string>) {
  const folder = scratch(files);
  fs.mkdirSync(path.join(folder, 'node_modules/@types'), { recursive: true });
  fs.symlinkSync(repository, path.join(folder, 'node_modules/guanaco'));
  fs.symlinkSync(path.join(repository, 'node_modules/@types/node'), path.join(folder, 'node_modules/@types/node'));
  return folder;
}

function node(script: string, files = {}) {
  return execFileSync(process.execPath, ['main.mjs'], {
    cwd: project({ 'main.mjs': script, ...files }),
    encoding: 'utf8',
    timeout: 30_000,
  });
}

test.each(Object.entries(EXPORTS))('%s gives the same names and values to import and require', (name, expected) => {
  const script = `
    import { createRequire } from 'node:module';
    import * as imported from '${name}';
    const required = createRequire(import.meta.url)('${name}');
    console.log(Object.keys(required).filter((key) => required[key] && imported[key] === required[key]).sort().join(' '));`;
  expect(node(script).trim()).toBe(expected);
});

test('an engine has these members', () => {
  const script = `
    import { createEngine } from 'guanaco';
    console.log(Object.getOwnPropertyNames(Object.getPrototypeOf(await createEngine({ routes: [] }))).sort().join(' '));`;
  expect(node(script).trim()).toBe(
    'constructor events$ failed getDaoFactory httpHandler idle pauseRoute request resumeRoute routes send start status stop',
  );
});

test('an embedded engine prints nothing, takes no signal, and lets the process end', () => {
  const script = `
    import { createEngine } from 'guanaco';
    const engine = await createEngine();
    await engine.start();
    await engine.idle();
    const listeners = process.listenerCount('SIGINT') + process.listenerCount('SIGTERM');
    const rows = await (await engine.getDaoFactory()).getDao('Order').count();
    await engine.stop();
    console.log(listeners, rows);`;
  const files = {
    'dao-config.yaml': 'entities: { Order: { number: int } }',
    'routes/a.yaml': "- from: { uri: 'file:in', steps: [log: got, to: 'dao:Order', to: 'file:out'] }",
    'in/good.xml': '<order number="1"/>',
    'in/bad.xml': '<order',
  };
  expect(node(script, files)).toBe('0 1\n');
});

test('the declarations compile under strict, and type the builder and plug-ins', () => {
  const source = `
    import { createEngine, defineStep, type Exchange, from, option } from 'guanaco';
    import 'guanaco/dao';
    import 'guanaco/xslt';
    import 'guanaco/testing';

    const route = from('file:in', { id: 'orders', autoStartup: '{{on}}' })
      .onException({ exception: ['java.io.IOException'], handled: { constant: true }, redeliveryPolicy: { maximumRedeliveries: 2 } })
      .transacted()
      .unmarshal({ csv: { useMaps: true } })
      .split({ simple: '\${body}', streaming: true, steps: (row) => row.to('dao:Order').stop() })
      .choice({ when: [{ xpath: { expression: '/a', resultType: 'String' }, steps: (a) => a.log('a') }], otherwise: { steps: (b) => b.log('b') } })
      .setHeader({ name: 'size', expression: (exchange) => exchange.text().length })
      .process((exchange) => exchange.headers.set('seen', true))
      .bean({ ref: (body: string) => body.length })
      .aggregate({ correlationExpression: { header: 'id' }, aggregationStrategy: (a: Exchange | null, b: Exchange) => a ?? b, completionSize: 2 })
      .to({ uri: 'file:out', parameters: { flatten: true }, pattern: 'InOut' });
    // @ts-expect-error no such step
    route.setBdy({ constant: 1 });
    // @ts-expect-error no such option
    route.split({ simple: 'x', streamin: true });
    // @ts-expect-error no such choice
    route.log('x', { loggingLevel: 'LOUD' });
    // @ts-expect-error no such format
    route.marshal({ cvs: {} });
    // @ts-expect-error a clause stands directly in the route
    route.filter({ simple: 'x', steps: (inner) => inner.onException({}) });

    const step = defineStep({
      name: 'repeat',
      doc: '',
      options: { times: option.integer('').default(2), mark: option.text('') },
      create: ({ times, mark }) => (exchange) => {
        // @ts-expect-error it may be missing
        exchange.body = exchange.text().repeat(times) + mark.length;
      },
    });
    void createEngine({ routes: [route, 'routes'], plugins: [step] });`;
  const flags = ['--strict', '--noEmit', '--module', 'nodenext', '--target', 'es2022', '--types', 'node'];
  const { stdout, status } = spawnSync(
    process.execPath,
    [require.resolve('typescript/bin/tsc'), ...flags, 'main.mts'],
    { cwd: project({ 'main.mts': source }), encoding: 'utf8' },
  );
  expect({ stdout, status }).toEqual({ stdout: '', status: 0 });
}, 120_000);
