import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { startCli } from '../support/cli';
import { listFiles, repository, scratch } from '../support/folders';
import { freePort } from '../support/tcp-proxy';
import { until } from '../support/wait';

const run = promisify(execFile);

/** A copy of an example, with Guanaco installed beside it. */
function copyOf(example: string) {
  const folder = scratch();
  fs.cpSync(path.join(repository, 'examples', example), folder, { recursive: true });
  fs.mkdirSync(path.join(folder, 'node_modules'));
  fs.symlinkSync(repository, path.join(folder, 'node_modules/guanaco'));
  return folder;
}

const blocksOf = (folder: string) => fs.readFileSync(path.join(folder, 'README.md'), 'utf8').split(/^```\w*\n/m);

/** Runs the Customer example, which must print what its README says. */
export async function runCustomer(args: string[], DATABASE_URL = '') {
  const folder = copyOf('customer');
  const jiti = path.join(repository, 'node_modules/jiti/lib/jiti-cli.mjs');
  const { stdout } = await run(process.execPath, [jiti, 'main.ts', ...args], {
    cwd: folder,
    env: { ...process.env, DATABASE_URL },
  });
  expect(stdout).toBe(blocksOf(folder)[1]);
  return folder;
}

/** Serves the Customer/Order example, and runs the curl commands of its README. */
export async function runCustomerOrder(env: Record<string, string>) {
  const [folder, port] = [copyOf('customer-order'), await freePort()];
  fs.cpSync(path.join(folder, 'samples'), path.join(folder, 'inbox'), { recursive: true });
  const cli = startCli(folder, ['run', '--listen', String(port), '--expose', 'Customer,Order'], {
    DATABASE_URL: '',
    ...env,
  });
  await until(() => cli.child.exitCode !== null || listFiles(folder, 'inbox').includes('.camel/customers.xml'));
  expect([cli.child.exitCode, cli.output.stderr]).toEqual([null, expect.stringContaining('stored 2 customers')]);
  const curl = async (command: string) => {
    const local = command
      .replace('curl', 'curl --silent --show-error --fail --noproxy "*"')
      .replace('8080', String(port));
    const { stdout } = await run('sh', ['-c', local]);
    return stdout && JSON.parse(stdout);
  };
  const answers = [];
  for (const command of blocksOf(folder)[3].trim().split('\n')) answers.push(await curl(command));
  expect(answers).toMatchObject([
    {
      total: 1,
      items: [{ customerID: 1, postalCode: '01067', orders: [{ orderDate: '2026-03-02' }, { freight: '140.00' }] }],
    },
    { orderID: 3, customerID: 2, freight: '9.90' },
    { total: 2, items: [{ freight: '12.50' }, { freight: '9.90' }] },
    { companyName: 'Pennine Tools', city: 'Hull' },
    '',
  ]);
  expect(await curl('curl localhost:8080/api/Order')).toMatchObject({ items: [{ orderID: 3 }] });
  cli.child.kill('SIGTERM');
  expect((await cli.ended).code).toBe(0);
  return folder;
}
