import path from 'node:path';
import type { Content } from '../../engine/message/content';
import type { Exchange } from '../../engine/message/exchange';
import { spool } from '../../engine/message/spool';
import type { EngineContext } from '../../engine/plugin/context';
import { defineBean, defineFormat } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { Input } from '../input';
import { maxDecompressedSize } from '../options';

const NAME = 'CamelFileName';

async function entriesIn(input: Input, maxSize: number): Promise<Map<string, Content>> {
  return (await import('./archive')).openArchive(input, maxSize, 'a zip archive');
}

/** A message for each entry, which is how `split` takes parts that have headers of their own. */
async function messagesIn(engine: EngineContext, exchange: Exchange, maxSize: number): Promise<Iterable<Exchange>> {
  const entries = await entriesIn(new Input(engine, exchange), maxSize);
  return {
    *[Symbol.iterator]() {
      for (const [name, content] of entries) {
        const message = exchange.copy();
        message.body = content;
        nameAfter(message, name, content);
        yield message;
      }
    },
  };
}

function nameAfter({ headers }: Exchange, name: string, { size }: Content): void {
  headers.set(NAME, name);
  headers.set('zipFileName', name);
  headers.set('CamelFileNameOnly', path.posix.basename(name));
  headers.set('CamelFileLength', size);
}

async function onlyEntry(input: Input, maxSize: number): Promise<Content> {
  const entries = await entriesIn(input, maxSize);
  if (entries.size !== 1)
    throw input.error(`the archive has ${entries.size} files, not one; set usingIterator="true" and split the body`);
  const [[name, content]] = entries;
  nameAfter(input.exchange, name, content);
  return content;
}

/** The name under which a message is packed. It cannot lead out of the folder that it is unpacked in. */
export function entryName({ reader, headers, id }: Exchange, keepsFolders: boolean): string {
  const parts = reader
    .text(headers.get(NAME))
    .replace(/^\w:/, '')
    .split(/[\\/]/)
    .filter((part) => !/^\.{0,2}$/.test(part));
  return parts.slice(keepsFolders ? 0 : -1).join('/') || id;
}

export const zipFile = defineFormat({
  name: 'zipFile',
  aliases: ['zipfile'],
  doc: 'A zip archive. The header CamelFileName names the entry; `marshal` adds `.zip` to it.',
  options: {
    usingIterator: option
      .boolean('Whether the result is the entries, for `split`, rather than the only one.')
      .default(false),
    preservePathElements: option.boolean('Whether a written entry keeps the folders in its name.').default(false),
    maxDecompressedSize,
    allowEmptyDirectory: option.refused('folders are made for the files in them, and give no message', false),
  },
  create: ({ usingIterator, preservePathElements, maxDecompressedSize: most }, context) => ({
    unmarshal: (exchange) =>
      usingIterator ? messagesIn(context, exchange, most) : onlyEntry(new Input(context, exchange), most),
    async marshal(exchange) {
      const { pack } = await import('./pack');
      const name = entryName(exchange, preservePathElements);
      const archive = await spool(context, exchange, pack([[name, exchange.stream()]]));
      exchange.headers.set(NAME, `${path.posix.basename(name)}.zip`);
      return archive;
    },
  }),
});

export const zipSplitter = defineBean({
  name: 'ZipSplitter',
  doc: 'As the expression of a `split`, gives the entries of a zip archive.',
  options: { maxDecompressedSize },
  create: (options, context) => ({
    evaluate: (exchange: Exchange) => messagesIn(context, exchange, options.maxDecompressedSize),
  }),
});
