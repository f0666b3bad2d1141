import type { FileHandle } from 'node:fs/promises';
import os from 'node:os';
import { deserialize, serialize } from 'node:v8';
import { OutageError, toError } from '../../../base/errors';
import { openNameless } from '../../../base/nameless-file';
import type { Result } from './connection';

/**
 * The result of a query, kept in a nameless temporary file from its second batch on. So a cursor needs flat memory,
 * is a snapshot, and leaves its connection free for other statements, on every database alike.
 */
export class Spool {
  #first: Result | undefined;
  #file: FileHandle | undefined;
  readonly #sizes: number[] = [];

  async add(batch: Result): Promise<void> {
    if (!this.#first) {
      this.#first = batch;
      return;
    }
    const bytes = serialize(batch);
    try {
      this.#file ??= await openNameless(os.tmpdir());
      await this.#file.writeFile(bytes);
    } catch (cause) {
      throw new OutageError(`cannot keep the rows of a cursor in ${os.tmpdir()}: ${toError(cause).message}`, { cause });
    }
    this.#sizes.push(bytes.length);
  }

  /** May be read any number of times, until `close`. */
  async *batches(): AsyncGenerator<Result> {
    if (this.#first) yield this.#first;
    let position = 0;
    for (const size of this.#sizes) {
      const { buffer } = await this.#file!.read(Buffer.allocUnsafeSlow(size), 0, size, position);
      position += size;
      yield deserialize(buffer) as Result;
    }
  }

  async close(): Promise<void> {
    await this.#file?.close();
  }
}
