// Installs the package as a user does, which needs the npm registry for its dependencies.
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { listFiles, repository, scratch, writeFiles } from '../support/folders';

// What npm tells its own scripts would lead the inner npm back to this repository.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(name)),
);
const run = (cwd: string, command: string, ...args: string[]) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

const embedding = (imports: string) => `${imports}
(async () => {
  const engine = await createEngine({ routes: 'routes' });
  engine.events$.subscribe((event) => event.type === 'message.completed' && console.log(event.input));
  await engine.start();
  await engine.idle();
  console.log(await (await engine.getDaoFactory()).getDao('Invoice').count());
  await engine.stop();
})();`;

const order = (number: number) =>
  `<!DOCTYPE order SYSTEM "order.dtd"><order number="${number}"><customer>Shop</customer><line price="1"/></order>`;

function tarball() {
  const folder = scratch();
  run(repository, 'npm', 'pack', '--ignore-scripts', '--pack-destination', folder);
  return path.join(folder, listFiles(folder)[0]);
}

test.each([
  ['a tarball', tarball],
  ['a git URL', () => `git+${pathToFileURL(repository).href}`],
])(
  'installed from %s, the command and a program both run the job',
  (_, source) => {
    const cwd = scratch({ 'package.json': '{ "private": true }' });
    run(cwd, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', source());
    const guanaco = (...args: string[]) => run(cwd, path.join(cwd, 'node_modules/.bin/guanaco'), ...args);

    guanaco('init');
    guanaco('run', '--once');
    expect(guanaco('test')).toContain('1 passed, 0 failed');
    expect(guanaco('status')).toContain('No input is waiting.');

    writeFiles(cwd, {
      'app.mjs': embedding("import { createEngine } from 'guanaco';"),
      'data/inbox/order-2.xml': order(2),
    });
    expect(run(cwd, 'node', 'app.mjs')).toBe('data/inbox/order-2.xml\n2\n');
    writeFiles(cwd, {
      'app.cjs': embedding("const { createEngine } = require('guanaco');"),
      'data/inbox/order-3.xml': order(3),
    });
    expect(run(cwd, 'node', 'app.cjs')).toBe('data/inbox/order-3.xml\n3\n');
    expect(listFiles(cwd, 'data/outbox')).toEqual(['order-1.xml', 'order-2.xml', 'order-3.xml']);
  },
  600_000,
);
