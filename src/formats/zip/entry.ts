import { Readable } from 'node:stream';
import zlib from 'node:zlib';
import { DataError, errorCode, toError } from '../../base/errors';
import { Content } from '../../engine/message/content';
import { piped } from './piped';

/** Reads a part of an archive. */
export type ReadAt = (start: number, length: number) => Buffer;

/** What the archive's directory says of an entry. */
export interface EntryFacts {
  readonly start: number;
  readonly storedSize: number;
  readonly size: number;
  readonly checksum: number;
  readonly isDeflated: boolean;
}

const PIECE = 1 << 16;

/** A file in an archive, expanded when a step reads it. It never gives more than the size that the archive states. */
export class EntryContent extends Content {
  override readonly size: number;

  constructor(
    override readonly name: string,
    private readonly facts: EntryFacts,
    private readonly readAt: ReadAt,
  ) {
    super();
    this.size = facts.size;
  }

  bytes(): Buffer {
    const { start, storedSize, size, isDeflated } = this.facts;
    const stored = this.readAt(start, storedSize);
    try {
      const bytes = isDeflated ? zlib.inflateRawSync(stored, { maxOutputLength: size + 1 }) : stored;
      this.#check(bytes.length, zlib.crc32(bytes));
      return bytes;
    } catch (error) {
      throw this.#explained(error);
    }
  }

  override stream(): Readable {
    return Readable.from(this.#chunks(), { objectMode: false });
  }

  async *#chunks(): AsyncGenerator<Buffer> {
    const stored = Readable.from(this.#stored(), { objectMode: false }) as AsyncIterable<Buffer>;
    let [size, checksum] = [0, 0];
    try {
      for await (const chunk of this.facts.isDeflated
        ? piped(stored, zlib.createInflateRaw({ chunkSize: PIECE }))
        : stored) {
        if ((size += chunk.length) > this.size) break;
        checksum = zlib.crc32(chunk, checksum);
        yield chunk;
      }
    } catch (error) {
      throw this.#explained(error);
    }
    this.#check(size, checksum);
  }

  *#stored(): Generator<Buffer> {
    const { start, storedSize } = this.facts;
    for (let at = 0; at < storedSize; at += PIECE) yield this.readAt(start + at, Math.min(PIECE, storedSize - at));
  }

  #check(size: number, checksum: number): void {
    if (size !== this.size) throw this.#damaged(`it does not have the ${this.size} bytes that the archive states`);
    if (checksum !== this.facts.checksum) throw this.#damaged('its checksum is wrong');
  }

  #explained(error: unknown): unknown {
    const code = errorCode(error) ?? '';
    if (code === 'ERR_BUFFER_TOO_LARGE')
      return this.#damaged(`it has more than the ${this.size} bytes that the archive states`);
    return code.startsWith('Z_') ? this.#damaged(toError(error).message) : error;
  }

  #damaged(why: string): DataError {
    return new DataError(`the entry is damaged: ${why}`, {
      at: { file: this.name },
      javaClass: 'java.util.zip.ZipException',
    });
  }
}
