import fs from 'node:fs';
import path from 'node:path';
import { accessRules } from '../../src/console/access';
import { runCli, startCli } from '../support/cli';
import { repository, scratch, writeFiles } from '../support/folders';
import { call } from '../support/http';
import { until } from '../support/wait';

function project() {
  const folder = scratch();
  writeFiles(folder, {
    'dao-config.yaml': fs.readFileSync(path.join(repository, 'examples/customer-order/dao-config.yaml')),
  });
  return folder;
}

test('--listen asks for the token, and refuses foreign hosts and origins', async () => {
  const { child, output, ended } = startCli(
    project(),
    ['run', '--listen', '0', '--expose', 'Customer', '-p', 'guanaco.http.allowedHosts=ops.example'],
    { GUANACO_TOKEN: 's3cret' },
  );
  await until(() => output.stderr.includes('running'));
  const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(output.stderr)!;
  const status = async (headers: object) =>
    (await call(`${url}/api/Customer`, { headers: { authorization: 'Bearer s3cret', ...headers } })).status;
  expect(await status({})).toBe(200);
  expect(await status({ origin: url })).toBe(200);
  expect(await status({ host: 'ops.example' })).toBe(200);
  for (const authorization of ['', 'Bearer s3cre', 'Bearer s3crett', 'Basic s3cret'])
    expect(await status({ authorization })).toBe(401);
  for (const host of ['other.example', 'localhost.other.example']) expect(await status({ host })).toBe(403);
  for (const origin of ['https://other.example', 'null', 'http://127.0.0.1:1'])
    expect(await status({ origin })).toBe(403);
  child.kill('SIGTERM');
  expect(await ended).toMatchObject({ code: 0, stderr: expect.not.stringContaining('s3cret') });
});

test.each([undefined, '', ' '])('an address off loopback is refused with the token %p', (token) => {
  expect(() => accessRules({ host: '0.0.0.0', port: 0 }, token, [])).toThrow('GUANACO_TOKEN');
});

test.each([
  [['--listen', 'eighty', '--expose', 'Customer'], 'write PORT or HOST:PORT'],
  [['--expose', 'Customer'], 'add --listen'],
  [['--listen', '0', '--expose', 'Custmer'], 'Customer'],
])('%p is bad usage', async (flags, message) => {
  expect(await runCli(project(), ['run', ...flags])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});
