import fs from 'node:fs';
import { Readable } from 'node:stream';
import type { XmlNode } from '../../xml/tree';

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
    return Readable.from([this.bytes()], { objectMode: false });
  }

  /** The text, if there is a shorter way to it than decoding the bytes. */
  text?(): string | undefined;

  /** The parsed document, if there is a shorter way to it than parsing the bytes. */
  tree?(): XmlNode | undefined;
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
