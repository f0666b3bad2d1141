import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { applyChange } from '../../../src/components/sftp/changes';
import { Remote } from '../../../src/components/sftp/remote';
import { startCli } from '../../support/cli';
import { listFiles, readFiles, repository, scratch, writeFiles } from '../../support/folders';
import { startSshd } from '../../support/sshd';
import { tcpProxy } from '../../support/tcp-proxy';
import { until } from '../../support/wait';
import { failOn, numbered, project, route, run, runOnce, start, to } from '../file/support';

let sshd: Awaited<ReturnType<typeof startSshd>>;
let serial = 0;
beforeAll(async () => (sshd = await startSshd()));
afterAll(() => sshd.stop());

const login = () => `privateKeyFile=${sshd.at('client')}&privateKeyPassphrase=RAW(open sesame)`;
const proxied = () => tcpProxy(`sftp://127.0.0.1:${sshd.port}`);

/** A new folder on the server. */
function site(files: Record<string, string | Uint8Array> = {}, port = sshd.port, name = `site${++serial}`) {
  const folder = path.join(sshd.home, name);
  fs.mkdirSync(folder);
  writeFiles(folder, files);
  const address = (place: string) => `sftp://${sshd.user}@127.0.0.1:${port}/${name}/${place}`;
  return {
    folder,
    address,
    uri: (place: string, options = '') =>
      `${address(place)}?${login()}&hostKeyFingerprint=RAW(${sshd.fingerprint('host')})&${options}`,
    list: (place = '') => listFiles(folder, place),
    read: (place = '') => readFiles(folder, place),
  };
}

describe('host keys', () => {
  const name = () => `[127.0.0.1]:${sshd.port}`;

  async function attempt(options: string, knownHosts = '', hashed = false) {
    const server = site();
    const folder = scratch({ known: knownHosts });
    if (hashed) execFileSync('ssh-keygen', ['-H', '-f', path.join(folder, 'known')], { stdio: 'ignore' });
    const { engine } = await start(
      route('direct:a', to(`${server.address('out')}?${login()}&knownHostsFile=known&${options}`)),
      { folder },
    );
    const outcome = await engine
      .send('direct:a', 'x', { CamelFileName: 'a' })
      .catch((error) => `${error.name}: ${error.message}`);
    expect(server.list()).toEqual(outcome ? [] : ['out/a']);
    return outcome ?? 'sent';
  }

  test('an unknown key is refused, with its fingerprint', async () => {
    expect(await attempt('')).toContain(`its key ${sshd.fingerprint('host')} is not on record`);
    expect(await attempt('', `127.0.0.1 ${sshd.publicKey('host')}`)).toMatch(/^OutageError.*not on record/);
    expect(await attempt('strictHostKeyChecking=no')).toBe('sent');
  });

  test('a key on record is accepted: plain, hashed, by pattern, or of the kind that the server likes less', async () => {
    expect(await attempt('', `# partners\r\nother,${name()} ${sshd.publicKey('host')} note\r\n`)).toBe('sent');
    expect(await attempt('', `${name()} ${sshd.publicKey('host')}\n`, true)).toBe('sent');
    expect(await attempt('', `[127.*]:* ${sshd.publicKey('hostRsa')}`)).toBe('sent');
    expect(await attempt('', `[127.*]:*,!${name()} ${sshd.publicKey('host')}`)).toMatch(/not on record/);
  });

  test('a changed or revoked key is refused, even without strict checking', async () => {
    expect(await attempt('strictHostKeyChecking=no', `${name()} ${sshd.publicKey('stranger')}`)).toMatch(
      /not the one on record/,
    );
    expect(await attempt(`hostKeyFingerprint=${sshd.fingerprint('stranger')}`)).toMatch(/not the one on record/);
    expect(await attempt('', `${name()} ${sshd.publicKey('host')}\n@revoked * ${sshd.publicKey('host')}`)).toMatch(
      /revoked/,
    );
  });

  test('a refused login is an outage, and its password stays out of the log', async () => {
    const uri = `sftp://${sshd.user}:hunter2@127.0.0.1:${sshd.port}/in?hostKeyFingerprint=RAW(${sshd.fingerprint('host')})`;
    const { code, stdout, stderr } = await runOnce(project(route(uri, to('file:out'))));
    expect([code, stdout + stderr]).toEqual([1, expect.stringMatching(/authentication methods failed/)]);
    expect(stdout + stderr).not.toContain('hunter2');
  });
});

describe.each([
  ['without a transaction', ''],
  ['in a transaction', '<transacted/>'],
])('%s', (_, begin) => {
  test('files are fetched, and archived or parked on the server', async () => {
    const server = site({ 'in/a ü.txt': 'good', 'in/sub/b.txt': 'bad', 'in/c.csv': 'c', 'in/.camel/a ü.txt': 'old' });
    const { read, seen, engine } = await run(
      route(
        server.uri('in', 'recursive=true&includeExt=txt'),
        begin + to('bean:seen') + failOn('bad') + to('file:out'),
      ),
    );
    expect(read('out')).toEqual({ 'a ü.txt': 'good' });
    expect(server.list('in')).toEqual(['.camel/a ü.1.txt', '.camel/a ü.txt', 'c.csv', 'sub/.error/b.txt']);
    expect(seen[1].headers).toMatchObject({
      CamelFileName: 'sub/b.txt',
      CamelFileLength: 3,
      CamelFileParent: `site${serial}/in/sub`,
    });
    const [letter] = await engine.failed.list();
    expect(String(await (await engine.failed.body(letter.id)).toArray())).toBe('bad');
  });

  test.each([
    ['delete=true&doneFileName=${file:name}.ok', ['in/b']],
    ['noop=true&exclude=.*ok', ['in/a', 'in/a.ok', 'in/b']],
    ['idempotent=true', ['in/a', 'in/a.ok', 'in/b']],
    ['include=a&preMove=work&move=../done/${file:name}.old', ['done/a.old', 'in/a.ok', 'in/b']],
  ])('the consumer with %s', async (options, expected) => {
    const server = site({ 'in/a': 'a', 'in/a.ok': '', 'in/b': 'b' });
    const { bodies } = await run(route(server.uri('in', options), begin + to('bean:seen')));
    expect([bodies[0], server.list()]).toEqual(['a', expected]);
  });

  test.each([
    ['', { a: 'two' }],
    ['tempPrefix=part-&doneFileName=${file:name}.ok', { a: 'two', 'a.ok': '' }],
    ['fileExist=Append&appendChars=;', { a: 'oldone;two;' }],
    ['fileExist=Ignore', { a: 'old' }],
    ['fileExist=Move&moveExisting=old', { a: 'two', 'old/a': 'one' }],
    ['fileName=x/y/${body}', { a: 'old', 'x/y/one': 'one', 'x/y/two': 'two' }],
  ])('the producer with %s', async (options, expected) => {
    const server = site({ 'out/a': 'old' });
    const { engine } = await start(route('direct:a', begin + to(server.uri('out', options))));
    for (const body of ['one', 'two']) await engine.send('direct:a', body, { CamelFileName: 'a' });
    expect(server.read('out')).toEqual(expected);
  });

  test('a large file goes there and back, with its time and mode', async () => {
    const bytes = randomBytes(3_000_001);
    const server = site();
    const folder = scratch({ 'in/big': bytes });
    fs.utimesSync(path.join(folder, 'in/big'), 1000, 1000);
    await (
      await run(route('file:in', begin + to(server.uri('box', 'keepLastModified=true&chmod=604'))), {}, { folder })
    ).engine.stop();
    expect(fs.statSync(path.join(server.folder, 'box/big'))).toMatchObject({ mtimeMs: 1_000_000, mode: 0o100604 });
    const { at } = await run(route(server.uri('box'), begin + to('file:out')));
    expect(fs.readFileSync(at('out/big')).equals(bytes)).toBe(true);
  });

  test('bad names fail their messages, and lead nowhere', async () => {
    const server = site({ 'out/sub/file': '', 'private/keep': '' });
    fs.symlinkSync('../private', path.join(server.folder, 'out/linked'));
    const { engine } = await start(route('direct:a', begin + to(server.uri('out'))));
    for (const name of ['../a', '../../../../../a', 'linked/a', 'sub', 'sub/file/a', 'x'.repeat(300)]) {
      await expect(engine.send('direct:a', 'x', { CamelFileName: name })).rejects.toMatchObject({ name: 'DataError' });
    }
    expect([server.list('private'), server.list('out/sub')]).toEqual([['keep'], ['file']]);
  });

  test('a later failure takes the upload back only in a transaction', async () => {
    const server = site({ 'out/all': 'old' });
    const steps =
      begin + to(server.uri('out')) + to(server.uri('out', 'fileName=all&fileExist=Append')) + failOn('bad');
    await run(route('file:in', steps), { 'in/a': 'bad' });
    expect(server.read('out')).toEqual(begin ? { all: 'old' } : { all: 'oldbad', a: 'bad' });
  });

  test('while the server is down inputs wait, with one warning, and then go through in order', async () => {
    const proxy = await proxied();
    const server = site({}, proxy.port);
    proxy.down();
    const { problems, list } = await start(
      route('file:in', begin + to(server.uri('out', 'fileName=all&fileExist=Append'))),
      { files: { 'in/a': 'a', 'in/b': 'b', 'in/c': 'c' } },
    );
    await until(() => problems().length > 0);
    proxy.up();
    await until(() => list('in/.camel').length === 3);
    expect([server.read('out'), problems().length]).toEqual([{ all: 'abc' }, 1]);
  });
});

test('a file that is being uploaded is not read early', async () => {
  const server = site({ 'in/a': '' });
  const { bodies } = await start(route(server.uri('in', 'quietTime=500')));
  for (let part = 0; part < 30; part++) await sleep(40, fs.appendFileSync(path.join(server.folder, 'in/a'), 'x'));
  await until(() => bodies.length > 0);
  expect(bodies).toEqual(['x'.repeat(30)]);
});

test('a link out of the folder is left alone', async () => {
  const server = site({ 'in/c': 'c', secret: 'secret' });
  fs.symlinkSync('../secret', path.join(server.folder, 'in/b'));
  const { bodies, waiting } = await run(route(server.uri('in'), `<spy/>${to('bean:seen')}`));
  expect(bodies).toEqual(['c']);
  expect(Object.values(await waiting())).toContainEqual(expect.stringMatching(/link that leads outside/));
});

test('an absolute folder, and pollEnrich', async () => {
  const server = site({ 'in/a': 'a' });
  const uri = server.uri('in').replace(`/site${serial}`, `/${server.folder}`).replaceAll('&', '&amp;');
  const { engine } = await start(route('direct:a', `<pollEnrich timeout="0"><constant>${uri}</constant></pollEnrich>`));
  expect([String(await engine.request('direct:a')), server.list()]).toEqual(['a', ['in/.camel/a']]);
});

describe('a transaction from the server to the server has one effect', () => {
  function job(port?: number) {
    const { names, files } = numbered(45);
    const server = site(files, port);
    const steps = `<transacted/>${to(server.uri('out'))}${to(server.uri('log', 'fileName=all&fileExist=Append&appendChars=\\n'))}`;
    const check = () => {
      expect(server.read('log').all.trim().split('\n').sort()).toEqual(names);
      expect(server.list()).toEqual([
        ...names.map((name) => `in/.camel/${name}`),
        'log/all',
        ...names.map((name) => `out/${name}`),
      ]);
    };
    return { routes: route(server.uri('in'), steps), archived: () => server.list('in/.camel').length, check };
  }

  test('through broken connections', async () => {
    const proxy = await proxied();
    const { routes, archived, check } = job(proxy.port);
    const { engine } = await start(routes);
    for (let cut = 1; cut <= 8; cut++) {
      await until(() => archived() >= cut * 5);
      await sleep(cut * 3);
      proxy.cut();
    }
    await until(() => archived() === 45);
    await engine.stop();
    check();
  }, 120_000);

  test('through kills', async () => {
    const { routes, archived, check } = job();
    const folder = project(routes);
    for (let kill = 1; kill <= 6; kill++) {
      const { child, ended } = startCli(folder, ['run']);
      const before = archived();
      await until(() => archived() > before || archived() === 45);
      await sleep(kill * 3);
      child.kill('SIGKILL');
      await ended;
    }
    expect((await runOnce(folder)).code).toBe(0);
    check();
  }, 120_000);
});

test('stored changes of format 1 are carried out once, and those of a later format are refused', async () => {
  const server = site(
    { a: 'old', b: 'old', c: 'old', d: 'd', '.staged-1': '1', '.staged-2': '2', '.staged-3': '3' },
    sshd.port,
    'fixture',
  );
  fs.utimesSync(path.join(server.folder, 'd'), 1000, 1000);
  const access = {
    address: { host: '127.0.0.1', port: sshd.port, username: sshd.user, server: 'sftp://test' },
    options: {
      privateKeyPassphrase: 'open sesame',
      connectTimeout: 10_000,
      timeout: 10_000,
      ciphers: [],
      keyExchangeProtocols: [],
      serverHostKeys: [],
    },
    trust: { fingerprints: [sshd.fingerprint('host')], isStrict: true },
    privateKeyFile: sshd.at('client'),
    projectFolder: repository,
  };
  const remote = new Remote(access as never, new AbortController().signal);
  const changes = JSON.parse(readFiles(repository, 'test/fixtures/formats/sftp-changes-1')['changes.json']);
  try {
    for (const change of [...changes, ...changes]) await applyChange(remote, change);
    await expect(applyChange(remote, { ...changes[0], version: 2 })).rejects.toThrow(/upgrade Guanaco/);
  } finally {
    await remote.close();
  }
  expect(server.read()).toEqual({ a: '1', 'old/a': 'old', b: 'old', 'b.1': '2', c: 'old3', '.camel/d': 'd' });
});
