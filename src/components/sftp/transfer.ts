import { errorCode } from '../../base/errors';
import type { Bytes } from '../file/storage';
import type { Session } from './session';

/** Every server takes blocks of this size. */
const BLOCK = 32 << 10;
/** Requests under way at once, so that a long round trip does not limit the rate. */
const WINDOW = 32;

export interface OpenFile {
  readonly session: Session;
  readonly file: string;
  readonly handle: Buffer;
}

/** Adds a request to a window. Its failure is thrown when its turn comes, and is not unhandled until then. */
function enqueue<T>(window: Promise<T>[], request: Promise<T>): void {
  request.catch(() => undefined);
  window.push(request);
}

/** Shorter only at the end of the file. */
async function readBlock({ session, file, handle }: OpenFile, position: number, length: number): Promise<Buffer> {
  const block = Buffer.allocUnsafe(length);
  let filled = 0;
  for (let read = 1; read > 0 && filled < length; filled += read) {
    read = await session.ask<number>(file, (sftp, done) =>
      sftp.read(handle, block, filled, length - filled, position + filled, done),
    );
  }
  return block.subarray(0, filled);
}

/** The first `size` bytes of a file, or as many as it has. */
export async function* download(open: OpenFile, size: number): AsyncGenerator<Buffer> {
  const window: Promise<Buffer>[] = [];
  for (let position = 0; position < size || window.length > 0;) {
    for (; position < size && window.length < WINDOW; position += BLOCK) {
      enqueue(window, readBlock(open, position, Math.min(BLOCK, size - position)));
    }
    yield await window.shift()!;
  }
}

/** Writes from a position on, and has the server sync the file if it can. Answers the position after the last byte. */
export async function upload({ session, file, handle }: OpenFile, content: Bytes, start: number): Promise<number> {
  const window: Promise<void>[] = [];
  let end = start;
  try {
    for await (const chunk of Buffer.isBuffer(content) ? [content] : content) {
      for (let offset = 0; offset < chunk.length; offset += BLOCK) {
        const [block, position] = [Buffer.from(chunk.subarray(offset, offset + BLOCK)), end];
        enqueue(
          window,
          session.ask(file, (sftp, done) => sftp.write(handle, block, 0, block.length, position, done)),
        );
        end += block.length;
        if (window.length >= WINDOW) await window.shift();
      }
    }
    await Promise.all(window);
  } finally {
    await Promise.allSettled(window);
  }
  await session
    .ask(file, (sftp, done) => sftp.ext_openssh_fsync(handle, done))
    .catch((error: unknown) => (errorCode(error) === 'ENOTSUP' ? undefined : Promise.reject(error as Error)));
  return end;
}
