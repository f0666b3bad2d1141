import fs from 'node:fs';
import { Readable } from 'node:stream';
import { createEncoder } from '../../base/charset';
import { openNameless } from '../../base/nameless-file';
import { declaredEncoding } from '../../xml/decode';
import type { EngineContext } from '../plugin/context';
import { Content, EncodedContent } from './content';
import type { Exchange } from './exchange';

const MOST_IN_MEMORY = 1 << 20;
const CHUNK = 1 << 16;

class SpooledContent extends Content {
  constructor(
    private readonly handle: fs.promises.FileHandle,
    override readonly size: number,
    override readonly charset: string | undefined,
  ) {
    super();
  }

  bytes(): Buffer {
    const bytes = Buffer.allocUnsafe(this.size);
    for (let at = 0; at < this.size;) at += fs.readSync(this.handle.fd, bytes, at, this.size - at, at);
    return bytes;
  }

  override stream(): Readable {
    return Readable.from(this.#chunks(), { objectMode: false });
  }

  async *#chunks(): AsyncGenerator<Buffer> {
    for (let at = 0; at < this.size;) {
      const { buffer, bytesRead } = await this.handle.read(Buffer.allocUnsafe(CHUNK), 0, CHUNK, at);
      at += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  }
}

/**
 * Turns a stream into a body that can be read again, as redelivery and a second step need. A large one goes to disk,
 * and lasts as long as the exchange's unit of work. Chunks of text are encoded as `charset` says, else as
 * their XML declaration says, else as UTF-8.
 */
export async function spool(
  engine: EngineContext,
  exchange: Exchange,
  chunks: AsyncIterable<Uint8Array | string> | Iterable<Uint8Array | string>,
  charset?: string,
): Promise<Content> {
  let handle: fs.promises.FileHandle | undefined;
  let pending: Uint8Array[] = [];
  let size = 0;
  let written = 0;
  let encoding = charset;
  let encoder: ((text: string) => Buffer) | undefined;
  const encode = (text: string): Buffer => {
    encoding ??= declaredEncoding(text) ?? 'UTF-8';
    return (encoder ??= createEncoder(encoding))(text);
  };
  const flush = async (): Promise<void> => {
    if (!handle) {
      const opened = (handle = await openNameless(engine.stateFolder));
      exchange.unit.onRelease(() => opened.close());
    }
    await handle.appendFile(Buffer.concat(pending));
    [pending, written] = [[], size];
  };
  for await (const chunk of chunks) {
    const bytes = typeof chunk === 'string' ? encode(chunk) : chunk;
    pending.push(bytes);
    size += bytes.length;
    if (size - written > MOST_IN_MEMORY) await flush();
  }
  if (!handle) return new EncodedContent(Buffer.concat(pending), encoding);
  await flush();
  return new SpooledContent(handle, size, encoding);
}
