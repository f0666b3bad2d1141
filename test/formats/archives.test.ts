import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import zlib from 'node:zlib';
import { startEngine } from '../support/engine';
import { listFiles, readFiles } from '../support/folders';
import { read, stepsOn, write, written, zipOf } from './support';

const properties = { 'guanaco.file.quietTime': 0 };
const ENTRIES =
  '<unmarshal><zipFile usingIterator="true"/></unmarshal><split streaming="true"><simple>${body}</simple>';
const renamed = (zip: Buffer, from: string, to: string) =>
  Buffer.from(zip.toString('latin1').replaceAll(from, to), 'latin1');

async function unpack(archive: Buffer, split = ENTRIES) {
  const { engine, folder } = await startEngine(
    `<beans><bean id="entries" class="org.apache.camel.dataformat.zipfile.ZipSplitter"/><camelContext>
      <route><from uri="file:in"/>${split}<to uri="file:out"/></split></route></camelContext></beans>`,
    { files: { 'in/all.zip': archive }, properties },
  );
  await engine.idle();
  return folder;
}

test.each([ENTRIES, '<split streaming="true"><ref>entries</ref>', '<split><method ref="entries"/>'])(
  'an archive splits into its files %#',
  async (split) => {
    const archive = await zipOf({ 'a.txt': 'A', 'März/b.txt': 'B', 'empty.txt': '', '__MACOSX/._a.txt': 'x' });
    expect(readFiles(await unpack(archive, split), 'out')).toEqual({
      'a.txt': 'A',
      'März/b.txt': 'B',
      'empty.txt': '',
    });
  },
);

test('a large archive is read from its file', async () => {
  const big = randomBytes(1_500_000);
  const folder = await unpack(await zipOf({ big, small: 'x' }));
  expect(fs.readFileSync(`${folder}/out/big`).equals(big)).toBe(true);
  expect(listFiles(folder, 'out')).toEqual(['big', 'small']);
});

test.each(['../b.txt', '..\\b.txt', '/a/b.txt', 'C:/b.txt'])(
  'the entry %s fails the archive before anything is written',
  async (name) => {
    const archive = renamed(await zipOf({ 'a.txt': 'A', 'xx/b.txt': 'B' }), 'xx/b.txt', name);
    await expect(read('<zipFile/>', archive)).rejects.toThrow('would lead outside its folder');
    expect(listFiles(await unpack(archive), 'out')).toEqual([]);
  },
);

test('links, doubles, damage and too much expansion are refused', async () => {
  const two = await zipOf({ 'a.txt': 'first', 'b.txt': 'other' }, { compress: false });
  await expect(read('<zipFile/>', two)).rejects.toThrow('2 files, not one; set usingIterator');
  await expect(read('<zipFile/>', renamed(two, 'b.txt', 'a.txt'))).rejects.toThrow('is there twice');
  await expect(read('<zipFile/>', await zipOf({ a: '..' }, { mode: 0o120777 }))).rejects.toThrow('is a link');
  await expect(read('<zipFile maxDecompressedSize="9"/>', two)).rejects.toThrow('raise maxDecompressedSize');
  await expect(read('<zipFile/>', two, { properties: { 'guanaco.formats.maxEntries': 1 } })).rejects.toThrow(
    'maxEntries',
  );
});

test.each(['<convertBodyTo type="String"/>', '<unmarshal><csv/></unmarshal>'])(
  '%s finds a damaged entry',
  async (step) => {
    const { run } = await stepsOn(`<unmarshal><zipFile/></unmarshal>${step}`);
    const changed = renamed(await zipOf({ 'a.txt': 'first' }, { compress: false }), 'first', 'frost');
    await expect(run(changed, { CamelFileName: 'in.zip' })).rejects.toThrow(
      'in.zip!a.txt: the entry is damaged: its checksum',
    );
    const understated = await zipOf({ 'a.txt': 'x'.repeat(100_000) });
    understated.writeUInt32LE(10, understated.indexOf('PK\x01\x02') + 24);
    await expect(run(understated)).rejects.toThrow('the 10 bytes that the archive states');
  },
);

test('marshal names the entry and the archive after the file', async () => {
  const name = '<setBody><simple>${header.outer} ${header.CamelFileName} ${body}</simple></setBody>';
  const { run } = await stepsOn(`<marshal><zipFile preservePathElements="true"/></marshal>
    <setHeader name="outer"><header>CamelFileName</header></setHeader><unmarshal><zipFile/></unmarshal>${name}`);
  expect(await run('hello', { CamelFileName: '../in/a.txt' })).toBe('a.txt.zip in/a.txt hello');
});

test('ZipAggregationStrategy packs a group', async () => {
  const { engine, folder } = await startEngine(
    `<route><from uri="file:in"/>
      <aggregate completionSize="2" aggregationStrategy="#class:org.apache.camel.processor.aggregate.zipfile.ZipAggregationStrategy">
        <correlationExpression><constant>all</constant></correlationExpression><to uri="file:out?fileName=all.zip"/>
      </aggregate></route>`,
    { files: { 'in/a.txt': 'A', 'in/b.txt': 'B' }, properties },
  );
  await engine.idle();
  expect(readFiles(await unpack(fs.readFileSync(`${folder}/out/all.zip`)), 'out')).toEqual({
    'a.txt': 'A',
    'b.txt': 'B',
  });
});

test.each([
  ['gzipDeflater', zlib.gzipSync, zlib.gunzipSync],
  ['zipDeflater', zlib.deflateSync, zlib.inflateSync],
])('%s', async (name, compress, expand) => {
  const text = 'shirt 9\n'.repeat(300_000);
  const packed = compress(text);
  expect(expand(await write(`<${name}/>`, text)).toString() === text).toBe(true);
  expect(String(await read(`<${name}/>`, packed)) === text).toBe(true);
  await expect(read(`<${name} maxDecompressedSize="1MB"/>`, packed)).rejects.toThrow('raise maxDecompressedSize');
  await expect(read(`<${name}/>`, packed.subarray(0, -9))).rejects.toThrow('damaged');
  await expect(read(`<${name}/>`, await zipOf({ a: 'A' }))).rejects.toThrow('zipFile');
});

test('base64 writes lines as Camel does, and reads strictly', async () => {
  const bytes = randomBytes(100_001);
  expect(await written('<base64/>', bytes)).toBe(bytes.toString('base64').replace(/.{1,76}/g, '$&\r\n'));
  expect(await written('<base64 lineLength="0" urlSafe="true"/>', bytes)).toBe(bytes.toString('base64url'));
  for (const text of [await written('<base64/>', bytes), bytes.toString('base64url')])
    expect(bytes.equals(await read('<base64/>', text))).toBe(true);
  for (const text of ['aGk*', 'aGk=aGk=', 'aGkhx']) await expect(read('<base64/>', text)).rejects.toThrow('not Base64');
});
