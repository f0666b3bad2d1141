import type { IncomingMessage } from 'node:http';
import type { Readable, Transform } from 'node:stream';
import zlib from 'node:zlib';
import { isKnownCharset } from '../../base/charset';
import { DataError, errorCode } from '../../base/errors';
import type { Content } from '../../engine/message/content';
import type { Exchange } from '../../engine/message/exchange';
import { spool } from '../../engine/message/spool';
import type { EngineContext } from '../../engine/plugin/context';
import { charsetOf } from './media-type';

/** A body that is not read. `status` is what its sender would be told. */
export class UnreadableBody extends DataError {
  constructor(
    readonly status: number,
    reason: string,
  ) {
    super(reason, { javaClass: 'java.io.IOException' });
  }
}

const DECODERS = new Map<string, () => Transform>([
  ['gzip', zlib.createGunzip],
  ['x-gzip', zlib.createGunzip],
  ['deflate', zlib.createInflate],
  ['br', zlib.createBrotliDecompress],
]);

function decoded(message: IncomingMessage): Readable {
  const coding = message.headers['content-encoding']?.trim().toLowerCase() || 'identity';
  if (coding === 'identity') return message;
  const decoder = DECODERS.get(coding)?.();
  if (!decoder) throw new UnreadableBody(415, 'the body is not compressed with gzip, deflate or br');
  message.once('error', (error) => decoder.destroy(error));
  return message.pipe(decoder);
}

function tooLarge(limit: number): UnreadableBody {
  return new UnreadableBody(413, `the body is larger than the limit of ${limit} bytes`);
}

/** Leaves the connection open at a failure, so that the sender can still be answered. */
async function* upTo(limit: number, source: Readable): AsyncGenerator<Buffer> {
  let size = 0;
  try {
    for await (const chunk of source.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > limit) throw tooLarge(limit);
      yield chunk;
    }
  } catch (error) {
    throw /^(?:Z_|ERR__ERROR)/.test(errorCode(error) ?? '') ? new UnreadableBody(400, 'the body is damaged') : error;
  }
}

/** Reads a whole body, unpacked; the limit counts the unpacked bytes. Answers null for an empty one. */
export async function readBody(
  engine: EngineContext,
  exchange: Exchange,
  message: IncomingMessage,
  limit: number,
): Promise<Content | null> {
  if (Number(message.headers['content-length']) > limit) throw tooLarge(limit);
  const charset = charsetOf(message.headers['content-type']);
  const known = charset !== undefined && isKnownCharset(charset);
  if (charset !== undefined && !known && !/^binary$/i.test(charset)) {
    throw new UnreadableBody(415, 'the body is in an unknown charset');
  }
  const content = await spool(engine, exchange, upTo(limit, decoded(message)), known ? charset : undefined);
  return content.size === 0 ? null : content;
}
