import fs from 'node:fs';
import path from 'node:path';
import { SaxesParser } from 'saxes';
import { loadProject } from '../../src/project/load';
import { decodeXml } from '../../src/xml/decode';
import { listFiles, scratch } from '../support/folders';

const cases = path.join(__dirname, 'cases');

/** What a document says, apart from how it is spelled. */
function meaningOf(bytes: Buffer, foldSpace: boolean) {
  const source = decodeXml(bytes, {})
    .replace(/^\s*<\?xml\s[^>]*\?>/, '')
    .replace(/<!DOCTYPE[^>]*>/i, '')
    .trim();
  const fold = (text: string) => (foldSpace ? text.replace(/\s+/g, ' ').trim() : text);
  const events: unknown[] = [];
  let text = '';
  const push = (...event: unknown[]) => {
    events.push(fold(text), event);
    text = '';
  };
  const parser = new SaxesParser({ xmlns: true, fragment: true });
  parser.on('opentag', ({ uri, local, attributes }) => {
    const plain = Object.values(attributes).filter(({ name }) => !/^xmlns(:|$)/.test(name));
    push(uri, local, plain.map((one) => `${one.uri}|${one.local}=${one.value}`).sort());
  });
  parser.on('closetag', () => push());
  parser.on('text', (part) => (text += part));
  parser.on('cdata', (part) => (text += part));
  parser.on('comment', (part) => push('comment', fold(part)));
  parser.on('processinginstruction', ({ target, body }) => push(target, body));
  try {
    parser.write(source).close();
  } catch {
    // HTML is not well-formed, and is compared as text.
    return fold(source).replace(/ ?([<>]) ?/g, foldSpace ? '$1' : '$&');
  }
  return [...events, fold(text)];
}

async function runOnce(name: string) {
  const folder = scratch();
  fs.cpSync(path.join(cases, name, 'given'), folder, { recursive: true });
  const properties = { 'guanaco.file.quietTime': 0 };
  const { supervisor } = await loadProject({ folder, routes: 'routes.xml', once: true, properties });
  try {
    await supervisor.start();
    await supervisor.drained();
  } finally {
    await supervisor.stop(10_000);
  }
  return path.join(folder, 'data');
}

test.each(fs.readdirSync(cases))('%s leaves the files that Camel left', async (name) => {
  const [got, expected] = [await runOnce(name), path.join(cases, name, 'expected/data')];
  expect(listFiles(got)).toEqual(listFiles(expected));
  for (const file of listFiles(expected)) {
    const [ours, camels] = [got, expected].map((root) => fs.readFileSync(path.join(root, file)));
    const isMarkup = !ours.equals(camels) && /^\s*</.test(camels.toString('latin1'));
    const view = (bytes: Buffer) => (isMarkup ? meaningOf(bytes, file.endsWith('.html')) : bytes.toString('latin1'));
    expect({ [file]: view(ours) }).toEqual({ [file]: view(camels) });
  }
});
