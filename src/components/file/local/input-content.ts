import fs from 'node:fs';
import { Readable } from 'node:stream';
import { errorCode } from '../../../base/errors';
import { Content } from '../../../engine/message/content';
import { StaleDeliveryError } from '../../../tx/errors';
import type { Input } from '../storage';

/** A file up to this size is read as it is taken, which costs no more than asking whether it could be. */
const SMALL = 32 << 10;
const { O_RDONLY, O_NOFOLLOW = 0, O_NONBLOCK = 0 } = fs.constants;

/** A file of an inbox. A step that would get other bytes than were there when it was taken fails instead. */
export class InputContent extends Content {
  override readonly file: string;
  override readonly size: number;
  override readonly charset: string | undefined;
  override readonly name: string;
  readonly #flags: number;
  #bytes: Buffer | undefined;

  /** Throws if the file cannot be read. */
  constructor({ file, facts, charset, name, linked }: Input) {
    super();
    this.file = file;
    this.size = facts.size;
    this.charset = charset;
    this.name = name;
    // The name may have been given to a link or a pipe since it was looked at.
    this.#flags = O_RDONLY | O_NONBLOCK | (linked ? 0 : O_NOFOLLOW);
    if (this.size <= SMALL) this.bytes();
    else fs.closeSync(this.#open());
  }

  bytes(): Buffer {
    return (this.#bytes ??= this.#read());
  }

  override stream(): Readable {
    return this.#bytes ? super.stream() : Readable.from(this.#chunks(), { objectMode: false });
  }

  #open(): number {
    try {
      return fs.openSync(this.file, this.#flags);
    } catch (error) {
      throw ['ENOENT', 'ELOOP'].includes(errorCode(error) ?? '') ? this.#stale() : error;
    }
  }

  #read(): Buffer {
    // One byte more than expected shows whether the file has grown.
    const buffer = Buffer.allocUnsafe(this.size + 1);
    const descriptor = this.#open();
    let length = 0;
    try {
      let read: number;
      do length += read = fs.readSync(descriptor, buffer, length, buffer.length - length, null);
      while (read > 0 && length < this.size);
    } finally {
      fs.closeSync(descriptor);
    }
    if (length !== this.size) throw this.#stale();
    return buffer.subarray(0, length);
  }

  async *#chunks(): AsyncGenerator<Buffer> {
    let length = 0;
    for await (const chunk of fs.createReadStream(this.file, { fd: this.#open() }) as AsyncIterable<Buffer>) {
      if ((length += chunk.length) > this.size) break;
      yield chunk;
    }
    if (length !== this.size) throw this.#stale();
  }

  #stale(): Error {
    return new StaleDeliveryError(`${this.name} changed while it was being read`);
  }
}
