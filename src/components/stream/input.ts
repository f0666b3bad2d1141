import fs from 'node:fs';
import { PassThrough } from 'node:stream';
import { DataError, errorCode } from '../../base/errors';

const CHUNK = 1 << 16;

/** Standard input, which is let go of but stays open for the host when `closed` aborts. */
export function standardInput(closed: AbortSignal): AsyncIterable<Uint8Array> {
  const copy = process.stdin.pipe(new PassThrough());
  closed.addEventListener('abort', () => {
    process.stdin.unpipe(copy).pause();
    copy.end();
  });
  return copy;
}

/** Whether the name now stands for another file, or the file was cut short: a log has been rotated. */
async function isReplaced(file: string, handle: fs.promises.FileHandle, position: number): Promise<boolean> {
  try {
    const [named, open] = await Promise.all([fs.promises.stat(file), handle.stat()]);
    return named.ino !== open.ino || named.size < position;
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return false;
    throw error;
  }
}

/** A file's bytes. At its end `waitForMore` says whether to look again. */
export async function* fileInput(file: string, waitForMore: () => Promise<boolean>): AsyncGenerator<Uint8Array> {
  let handle = await fs.promises.open(file);
  try {
    for (let position = 0, replaced = false; ;) {
      const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(CHUNK), 0, CHUNK, position);
      position += bytesRead;
      if (bytesRead > 0) yield buffer.subarray(0, bytesRead);
      else if (replaced) {
        // Only now, so that what was last written to the old file has been read.
        await handle.close();
        [handle, position, replaced] = [await fs.promises.open(file), 0, false];
      } else if (await waitForMore()) replaced = await isReplaced(file, handle, position);
      else return;
    }
  } finally {
    await handle.close();
  }
}

/** The text in pieces that end at `separator`; in one piece without it. */
export async function* piecesOf(
  texts: AsyncIterable<string>,
  separator: RegExp | undefined,
  longest: number,
): AsyncGenerator<string> {
  let pending = '';
  let afterReturn = false;
  for await (const chunk of texts) {
    if (chunk === '') continue;
    const text: string = afterReturn && chunk[0] === '\n' ? chunk.slice(1) : chunk;
    afterReturn = separator !== undefined && text.endsWith('\r');
    const pieces = separator ? text.split(separator) : [text];
    pieces[0] = pending + pieces[0];
    pending = pieces.pop()!;
    yield* pieces;
    if (pending.length > longest)
      throw new DataError(`a message has more than ${longest} characters; raise guanaco.body.maxSize`);
  }
  if (pending !== '') yield pending;
}

export async function* groupsOf(lines: AsyncIterable<string>, size: number): AsyncGenerator<string> {
  const group: string[] = [];
  for await (const line of lines) if (group.push(line) >= size) yield group.splice(0).join('\n');
  if (group.length > 0) yield group.join('\n');
}
