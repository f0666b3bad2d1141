import fs from 'node:fs';
import path from 'node:path';
import { runCli, startCli } from '../support/cli';
import { loadError, startEngine } from '../support/engine';
import { scratch, writeFiles } from '../support/folders';
import { until } from '../support/wait';

const reading = (options: string) =>
  `<route><from uri="stream:file?fileName=in.txt${options}"/><to uri="bean:seen"/></route>`;

function project(from: string) {
  const folder = scratch();
  const steps = '<setBody><simple>got ${body}.</simple></setBody><to uri="stream:out"/>';
  writeFiles(folder, { 'routes/main.xml': `<routes><route><from uri="${from}"/>${steps}</route></routes>` });
  return folder;
}

test.each([
  ['', ['ä', '', 'b', 'c']],
  ['&amp;groupLines=3', ['ä\n\nb', 'c']],
  ['&amp;readLine=false', ['ä\r\n\nb\rc']],
])('a file is read in order, and its last message is marked (%s)', async (options, expected) => {
  const files = { 'in.txt': Buffer.from('ä\r\n\nb\rc', 'latin1') };
  const { seen, bodies } = await startEngine(reading(`&amp;encoding=ISO-8859-1${options}`), { files });
  await until(() => seen.at(-1)?.headers.CamelStreamComplete);
  expect(bodies).toEqual(expected);
});

test('scanStream waits for whole lines and follows a rotation', async () => {
  const { folder, bodies } = await startEngine(reading('&amp;scanStream=true&amp;scanStreamDelay=5'), {
    files: { 'in.txt': 'one\ntw' },
  });
  const file = path.join(folder, 'in.txt');
  await until(() => bodies.length === 1);
  fs.appendFileSync(file, 'o\n');
  fs.renameSync(file, `${file}.1`);
  fs.writeFileSync(file, 'three\n');
  await until(() => bodies.length === 3);
  expect(bodies).toEqual(['one', 'two', 'three']);
});

test('text is appended with a line feed, and bytes as they are', async () => {
  const { engine, folder } = await startEngine(
    '<route><from uri="direct:in"/><to uri="stream:file?fileName=out/all.txt"/></route>',
  );
  await Promise.all(['a', Buffer.from('b'), null, 7].map((body) => engine.send('direct:in', body)));
  expect(fs.readFileSync(path.join(folder, 'out/all.txt'), 'utf8')).toBe('a\nb7\n');
});

test('--once reads standard input to its end', async () => {
  const { child, ended } = startCli(project('stream:in'), ['run', '--once']);
  child.stdin.end('first\nsecond');
  const { code, stdout } = await ended;
  expect([code, stdout.match(/^got.*/gm)]).toEqual([0, ['got first.', 'got second.']]);
});

test('a short answer to a prompt is handled at once, and a stop does not wait for more', async () => {
  const { child, output, ended } = startCli(project('stream:in?promptMessage=Number:&amp;initialPromptDelay=0'), [
    'run',
  ]);
  await until(() => output.stdout.includes('Number:'));
  child.stdin.write('1\n');
  await until(() => output.stdout.includes('got 1.'), 5000);
  child.kill('SIGTERM');
  expect((await ended).code).toBe(0);
});

test('input in another encoding fails the run', async () => {
  const folder = project('stream:file?fileName=in.txt');
  writeFiles(folder, { 'in.txt': Buffer.from('größe\n', 'latin1') });
  const { code, stdout, stderr } = await runCli(folder, ['run', '--once']);
  expect([code, stdout + stderr]).toEqual([1, expect.stringContaining('UTF-8')]);
});

test.each([
  ['stream:out', 'cannot be read'],
  ['stream:file', 'need each other'],
  ['stream:file?fileName=a/../../b', 'must not contain'],
])('from %s is refused', async (uri, advice) => {
  expect(await loadError(`<route><from uri="${uri}"/><to uri="bean:seen"/></route>`)).toContain(advice);
});
