import fs from 'node:fs';
import { scratch } from '../../support/folders';
import { breakFs, failOn, route, run, start, to } from './support';

describe.each([
  ['without a transaction', ''],
  ['in a transaction', '<transacted/>'],
])('%s', (_, begin) => {
  async function sender(uri: string, files = {}, rest = '') {
    const started = await start(route('direct:a', begin + to(uri) + to('bean:seen') + rest), { files });
    const send = (body: unknown, name?: string, headers = {}) =>
      started.engine.send('direct:a', body, { ...(name && { CamelFileName: name }), ...headers });
    return { ...started, send };
  }

  test.each([
    ['', { a: 'two' }],
    ['fileExist=TryRename&tempPrefix=part-', { a: 'two' }],
    ['fileExist=Append', { a: 'oldonetwo' }],
    ['fileExist=Append&appendChars=;\\n&doneFileName=done', { a: 'oldone;\ntwo;\n', done: '' }],
    ['fileExist=Ignore', { a: 'old' }],
    ['fileExist=Move&moveExisting=${file:name.noext}.bak', { a: 'two', 'a.bak': 'one' }],
    [
      'fileName=x/${file:name}-${body}&doneFileName=${file:name}.ok',
      { a: 'old', 'x/a-one': 'one', 'x/a-one.ok': '', 'x/a-two': 'two', 'x/a-two.ok': '' },
    ],
  ])('two writes with %s', async (options, expected) => {
    const { send, read } = await sender(`file:out?${options}`, { 'out/a': 'old' });
    await send('one', 'a');
    await send('two', 'a');
    expect(read('out')).toEqual(expected);
  });

  test('with fileExist=Fail, one of several messages at once gets the name', async () => {
    const { send, read } = await sender('file:out?fileExist=Fail&doneFileName=ok');
    const outcomes = await Promise.allSettled(['1', '2', '3'].map((body) => send(body, 'a')));
    expect(outcomes.map((outcome) => (outcome as PromiseRejectedResult).reason?.message)).toEqual([
      undefined,
      ...Array(2).fill('out/a already exists, and fileExist is Fail'),
    ]);
    expect(read('out')).toEqual({ a: '1', ok: '' });
  });

  test('names, and the headers afterwards', async () => {
    const { send, list, seen, events, at } = await sender('file:out');
    await send('x', 'a', { CamelOverruleFileName: 'b' });
    await send('x', '${body}');
    await send('x', '/rooted/../c');
    await send('x');
    expect(seen[0].headers).toEqual({ CamelFileName: 'a', CamelFileNameProduced: 'out/b' });
    expect(list('out')).toEqual(expect.arrayContaining(['${body}', 'b', 'c']));
    expect(list('out')).toHaveLength(4);
    expect(events.find(({ type }) => type === 'file.written')).toMatchObject({ path: at('out/b') });
  });

  test('a leftover temporary file is removed', async () => {
    const { send, read } = await sender('file:out?tempFileName=../tmp/${file:name.noext}.part', {
      'tmp/a.part': 'left',
    });
    await send('x', 'a.txt');
    expect([read('out'), read('tmp')]).toEqual([{ 'a.txt': 'x' }, {}]);
  });

  test('chmod, chmodDirectory and keepLastModified', async () => {
    const { send, at } = await sender('file:out?chmod=604&chmodDirectory=701&keepLastModified=true');
    await send('x', 'sub/a', { CamelFileLastModified: 1_000_000 });
    expect(['out', 'out/sub', 'out/sub/a'].map((name) => fs.statSync(at(name)).mode & 0o777)).toEqual([
      0o701, 0o701, 0o604,
    ]);
    expect(fs.statSync(at('out/sub/a')).mtimeMs).toBe(1_000_000);
  });

  test('no body is an error unless allowNullBody is set', async () => {
    await expect((await sender('file:out')).send(null, 'a')).rejects.toThrow(/no body; set allowNullBody/);
    const { send, read } = await sender('file:out?allowNullBody=true');
    await send(null, 'a');
    expect(read('out')).toEqual({ a: '' });
  });

  test('charset encodes text, keeps an XML declaration true, and refuses a character that it lacks', async () => {
    const { send, at, list } = await sender('file:out?charset=ISO-8859-1');
    await send(Buffer.from('<?xml version="1.0" encoding="UTF-8"?><a>ü</a>'), 'a');
    expect(fs.readFileSync(at('out/a'), 'latin1')).toBe('<?xml version="1.0" encoding="ISO-8859-1"?><a>ü</a>');
    await expect(send('€', 'b')).rejects.toThrow(/has no character "€"/);
    expect(list('out')).toEqual(['a']);
  });

  test('a large file is streamed: copied, appended and re-encoded', async () => {
    const text = 'Grüße aus Görlitz\n'.repeat(120_000);
    const steps =
      to('file:out') +
      to('file:out?fileName=twice&fileExist=Append').repeat(2) +
      to('file:out?fileName=latin&charset=latin1');
    const { at } = await run(
      route('file:in', begin + steps),
      { 'in/a': text },
      { properties: { 'guanaco.body.maxSize': '1MB' } },
    );
    const read = (name: string, encoding: BufferEncoding = 'utf8') => fs.readFileSync(at(`out/${name}`), encoding);
    expect([read('a') === text, read('twice') === text + text, read('latin', 'latin1') === text]).toEqual([
      true,
      true,
      true,
    ]);
  });

  test('split parts are appended in order', async () => {
    const text = Array.from({ length: 20_000 }, (_, line) => `${line}\n`).join('');
    const split = `<split streaming="true"><tokenize token="\\n"/>${to('file:out?fileExist=Append&appendChars=\\n')}</split>`;
    expect((await run(route('file:in', begin + split), { 'in/a': text })).read('out').a === text).toBe(true);
  });

  test.each([
    ['../a', /leads outside out/],
    ['sub/../../out2/a', /leads outside out/],
    ['linked/a', /leads outside out through a link/],
    ['linked/new/a', /through a link/],
    ['nowhere/a', /through a link/],
    ['.', /is a folder's/],
    ['sub', /folder/],
    ['sub/file/a', /a file is in the way/],
    ['a\0b', /NUL/],
    ['.guanaco-x', /engine's own/],
    ['x'.repeat(300), /too long/],
  ])('the name %j fails its message', async (name, message) => {
    const { send, at, list } = await sender('file:out', { 'out/sub/file': '', 'private/keep': '' });
    fs.symlinkSync('../private', at('out/linked'));
    fs.symlinkSync('../private/new', at('out/nowhere'));
    await expect(send('x', name)).rejects.toMatchObject({ name: 'DataError', message: expect.stringMatching(message) });
    expect([list('private'), fs.readdirSync(at('out')).sort()]).toEqual([['keep'], ['linked', 'nowhere', 'sub']]);
  });

  test('nothing is written through a link to a file outside', async () => {
    const folder = scratch({ secret: 'secret', 'out/other': '' });
    const { engine, at } = await start(
      route('direct:add', begin + to('file:out?fileExist=Append')) +
        route('direct:put', begin + to('file:out?tempPrefix=t&doneFileName=ok')),
      { folder },
    );
    for (const name of ['a', 'ta', 'ok']) fs.symlinkSync('../secret', at(`out/${name}`));
    await expect(engine.send('direct:add', 'x', { CamelFileName: 'a' })).rejects.toThrow(/through a link/);
    await engine.send('direct:put', 'x', { CamelFileName: 'a' });
    expect([fs.readFileSync(at('secret'), 'utf8'), fs.readFileSync(at('out/a'), 'utf8')]).toEqual(['secret', 'x']);
  });

  test('flatten and jailStartingDirectory=false', async () => {
    const flat = await sender('file:out?flatten=true');
    await flat.send('x', '../sub\\a');
    const free = await sender('file:out?jailStartingDirectory=false');
    await free.send('x', '../beside/a');
    expect([flat.list('out'), free.list('beside')]).toEqual([['a'], ['a']]);
  });

  test('a value in the folder of a toD cannot lead upwards', async () => {
    const { engine, list } = await start(
      route('direct:a', `${begin}<toD uri="file:out/shop-\${header.shop}?fileName=\${body}"/>`),
    );
    await engine.send('direct:a', 'a', { shop: 'north' });
    await expect(engine.send('direct:a', 'a', { shop: 'x/../../routes' })).rejects.toThrow(/leads outside/);
    await expect(engine.send('direct:a', '../shop-south/a', { shop: 'north' })).rejects.toThrow(/leads outside/);
    expect([list('out'), list('routes')]).toEqual([['shop-north/a'], ['main.xml']]);
  });

  test('with autoCreate=false a missing folder is an outage', async () => {
    await expect((await sender('file:out?autoCreate=false')).send('x', 'a')).rejects.toMatchObject({
      name: 'OutageError',
    });
  });

  test('a later failure takes the write back only in a transaction', async () => {
    const { send, read } = await sender('file:out?fileExist=Append&doneFileName=ok', { 'out/a': 'old' }, failOn('bad'));
    await expect(send('bad', 'a')).rejects.toThrow('bad order');
    expect(read('out')).toEqual(begin ? { a: 'old' } : { a: 'oldbad', ok: '' });
  });
});

test('the next step finds the file, and an error handler gets the failure of the last step', async () => {
  const look = (headers: Record<string, string>) =>
    fs.readFileSync(headers.CamelFileAbsolutePath.replace('/in/', '/out/'), 'utf8');
  expect(
    (
      await run(
        route('file:in', to('file:out') + to('bean:look') + to('bean:seen')),
        { 'in/a': 'a' },
        { beans: { look } },
      )
    ).bodies,
  ).toEqual(['a']);
  const handler = `<onException><exception>org.apache.camel.component.file.GenericFileOperationFailedException</exception>
    <handled><constant>true</constant></handled>${to('file:refused')}</onException>`;
  expect(
    (await run(handler + route('file:in', to('file:out')), { 'in/a': 'a', 'out/a/folder': '' })).list('refused'),
  ).toEqual(['a']);
});

test('a name that cannot be written behind the route parks that input alone', async () => {
  const { list } = await run(route('file:in', to('file:out')), { 'in/a': 'a', 'in/b': 'b', 'out/a/folder': '' });
  expect([list('in'), list('out')]).toEqual([
    ['.camel/b', '.error/a'],
    ['a/folder', 'b'],
  ]);
});

test('an append that the disk cuts short leaves no part of it', async () => {
  const { engine, read } = await start(route('direct:a', to('file:out?fileName=a&fileExist=Append')), {
    files: { 'out/a': 'old' },
  });
  const write = fs.writeSync;
  breakFs('writeSync', 'ENOSPC', () => true).mockImplementationOnce(((descriptor: number) =>
    write(descriptor, 'n')) as never);
  await expect(engine.send('direct:a', 'new')).rejects.toMatchObject({ name: 'OutageError' });
  expect(read('out')).toEqual({ a: 'old' });
});

test("the XML declaration of a text outranks the consumer's charset", async () => {
  const wrap = (body: string) => `<?xml version="1.0" encoding="UTF-8"?><a>${body}</a>`;
  const routes = route('file:in?charset=ISO-8859-1', to('bean:wrap') + to('file:out'));
  const { read } = await run(routes, { 'in/a': Buffer.from([0xfc]) }, { beans: { wrap } });
  expect(read('out')).toEqual({ a: wrap('ü') });
});
