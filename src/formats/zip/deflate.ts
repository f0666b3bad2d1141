import zlib from 'node:zlib';
import type { Transform } from 'node:stream';
import { errorCode, toError } from '../../base/errors';
import { spool } from '../../engine/message/spool';
import { defineFormat } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { Input } from '../input';
import { maxDecompressedSize } from '../options';
import { KIND_ADVICE, kindOf } from '../signatures';
import { piped } from './piped';

const compressionLevel = option.integer('From 0 (none) to 9 (most); -1 is the usual.', { min: -1, max: 9 }).default(-1);

async function* checked(input: Input, name: string): AsyncGenerator<Buffer> {
  let isFirst = true;
  for await (const chunk of input.chunks()) {
    const kind = isFirst ? kindOf(chunk) : undefined;
    if (kind && kind !== name) throw input.error(`the input is not ${name} data, but ${KIND_ADVICE[kind]}`);
    isFirst = false;
    yield chunk;
  }
  if (isFirst) throw input.error(`the input is empty, where ${name} data was expected`);
}

async function* expanded(input: Input, name: string, inflater: Transform, most: number): AsyncGenerator<Buffer> {
  let size = 0;
  try {
    for await (const chunk of piped(checked(input, name), inflater)) {
      if ((size += chunk.length) > most)
        throw input.error(`the input expands to more than ${most} bytes; if that is right, raise maxDecompressedSize`);
      yield chunk;
    }
  } catch (cause) {
    if (!errorCode(cause)?.startsWith('Z_')) throw cause;
    throw input.error(`the input is damaged, or not ${name} data: ${toError(cause).message}`, { cause });
  }
}

export const gzipDeflater = defineFormat({
  name: 'gzipDeflater',
  aliases: ['gzip'],
  doc: 'Compression with gzip.',
  options: { compressionLevel, maxDecompressedSize },
  create: ({ compressionLevel: level, maxDecompressedSize: most }, context) => ({
    marshal: (exchange) => spool(context, exchange, piped(exchange.stream(), zlib.createGzip({ level }))),
    unmarshal: (exchange) =>
      spool(context, exchange, expanded(new Input(context, exchange), 'gzip', zlib.createGunzip(), most)),
  }),
});

export const zipDeflater = defineFormat({
  name: 'zipDeflater',
  aliases: ['zip'],
  doc: 'Compression with zlib. For `.zip` files, see `zipFile`.',
  options: { compressionLevel, maxDecompressedSize },
  create: ({ compressionLevel: level, maxDecompressedSize: most }, context) => ({
    marshal: (exchange) => spool(context, exchange, piped(exchange.stream(), zlib.createDeflate({ level }))),
    unmarshal: (exchange) =>
      spool(context, exchange, expanded(new Input(context, exchange), 'zlib', zlib.createInflate(), most)),
  }),
});
