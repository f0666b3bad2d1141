import fs from 'node:fs';
import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isUint8Array } from 'node:util/types';
import type { XmlNode } from '../../xml/tree';

const PIECE = 1 << 20;

/** Lets the host's other work in between the pieces, so that writing a large body does not hold the event loop. */
async function* inTurns(bytes: Buffer): AsyncGenerator<Buffer> {
  for (let at = 0; at < bytes.length; at += PIECE) {
    yield bytes.subarray(at, at + PIECE);
    await nextTurn();
  }
}

/**
 * A body that stands for bytes without having to hold them: a file, a transformation's result. It never changes and can
 * be read any number of times while its unit of work lasts. Steps read it through `exchange.text()` and its kin.
 */
export abstract class Content {
  /** How many bytes, if that is known without making them. */
  readonly size: number | undefined = undefined;
  /** The encoding of the bytes, if it is known from outside them. */
  readonly charset: string | undefined = undefined;
  /** The absolute path of a file that holds exactly these bytes. */
  readonly file: string | undefined = undefined;
  /** What to call it in errors. */
  readonly name: string | undefined = undefined;

  abstract bytes(): Buffer;

  stream(): Readable {
    const bytes = this.bytes();
    return Readable.from(bytes.length <= PIECE ? [bytes] : inTurns(bytes), { objectMode: false });
  }

  /** The text, if there is a shorter way to it than decoding the bytes. */
  text?(): string | undefined;

  /** The parsed document, if there is a shorter way to it than parsing the bytes. */
  tree?(): XmlNode | undefined;

  /** @internal Lets go of what it can make again from its bytes. */
  shed?(): void;
}

/** A file, read when a step first wants it. */
export class FileContent extends Content {
  #bytes: Buffer | undefined;

  constructor(
    override readonly file: string,
    override readonly size: number,
    override readonly charset: string | undefined = undefined,
    override readonly name: string = file,
  ) {
    super();
  }

  bytes(): Buffer {
    return (this.#bytes ??= fs.readFileSync(this.file));
  }

  override stream(): Readable {
    return this.#bytes ? super.stream() : fs.createReadStream(this.file);
  }
}

/** Bytes in memory whose encoding is known. */
export class EncodedContent extends Content {
  override readonly size: number;

  constructor(
    private readonly content: Buffer,
    override readonly charset: string | undefined,
  ) {
    super();
    this.size = content.length;
  }

  bytes(): Buffer {
    return this.content;
  }
}

/** How many bytes a value has, if it is bytes or a handle that knows its size. */
export function byteSizeOf(value: unknown): number | undefined {
  if (isUint8Array(value)) return value.length;
  return value instanceof Content ? value.size : undefined;
}
