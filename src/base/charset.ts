// The one place where bytes become text and text becomes bytes. Nothing is ever replaced by `?` or U+FFFD.
import { isAscii, isUtf8 } from 'node:buffer';
import { type Codec, findCodec, utf16be, utf16le, utf16marked, utf8 } from './charset-codecs';
import { foreignPiece } from './code-pages';
import { ConfigError, DataError } from './errors';

export interface DecodeOptions {
  /** An IANA or Java name. A byte-order mark overrules it. The default is UTF-8, or UTF-16 where the bytes show that. */
  readonly charset?: string;
  /** Named in errors. */
  readonly file?: string;
  /** What an error advises, in place of setting the charset option. */
  readonly remedy?: string;
}

export interface DecodedText {
  readonly text: string;
  /** The charset that was used. */
  readonly charset: string;
}

/** Decodes a stream. Chunks may end anywhere, and may be reused by the caller after `write` returns. */
export interface TextStreamDecoder {
  write(chunk: Uint8Array): string;
  /** Gives the last text, and fails if the bytes end inside a character. */
  end(): string;
  /** The charset in use, as far as the bytes so far show it. */
  readonly charset: string;
}

const FALLBACK = 'windows-1252';
const BYTES_SAMPLED = 512;
const LONGEST_MARK = 4;
/** No byte-order mark holds one, so a short first line need not wait for more bytes. */
const LINE_FEED = 0x0a;
const NO_BYTES: Buffer = Buffer.alloc(0);

/** The same memory as a Buffer. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function isKnownCharset(name: string): boolean {
  return findCodec(name) !== undefined;
}

/** Refuses a charset option at load, if it is set and names none. */
export function checkCharset(charset: string | undefined): void {
  if (charset !== undefined && !isKnownCharset(charset)) throw new ConfigError(unknownCharset(charset));
}

function unknownCharset(name: string): string {
  return `unknown charset "${name}"; use a name such as UTF-8, ISO-8859-1 or windows-1252`;
}

/** `UTF-8`, `UTF-16`, `UTF-16LE`, `UTF-16BE`, `ISO-8859-1` or `US-ASCII` for any of their aliases; other names as given. */
export function canonicalCharset(name: string): string {
  return codecFor(name).name;
}

function codecFor(charset: string, file?: string): Codec {
  const codec = findCodec(charset);
  if (codec) return codec;
  throw new DataError(unknownCharset(charset), {
    at: { file },
    javaClass: 'java.io.UnsupportedEncodingException',
  });
}

/** The charset that a leading byte-order mark announces, and the mark's length. */
export function byteOrderMark(bytes: Uint8Array): { charset: string; length: number } | undefined {
  const first = bytes[0];
  if (first === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return { charset: 'UTF-8', length: 3 };
  if (first === 0xfe && bytes[1] === 0xff) return { charset: 'UTF-16BE', length: 2 };
  if (first === 0xff && bytes[1] === 0xfe) {
    return bytes[2] === 0 && bytes[3] === 0 ? { charset: 'UTF-32LE', length: 4 } : { charset: 'UTF-16LE', length: 2 };
  }
  if (first === 0 && bytes[1] === 0 && bytes[2] === 0xfe && bytes[3] === 0xff)
    return { charset: 'UTF-32BE', length: 4 };
  return undefined;
}

/** UTF-16 without a mark shows itself by zero bytes on one side of its pairs. */
function unmarkedUtf16(bytes: Uint8Array): Codec | undefined {
  const pairs = Math.min(bytes.length, BYTES_SAMPLED) >> 1;
  let leading = 0;
  let trailing = 0;
  for (let pair = 0; pair < pairs; pair++) {
    if (bytes[pair * 2] === 0) leading++;
    if (bytes[pair * 2 + 1] === 0) trailing++;
  }
  if (Math.abs(leading - trailing) * 8 <= pairs || Math.min(leading, trailing) * 8 > pairs) return undefined;
  return trailing > leading ? utf16le : utf16be;
}

interface Choice {
  readonly codec: Codec;
  readonly markLength: number;
  /** UTF-8 is only assumed: neither the bytes nor the caller said so. */
  readonly assumed: boolean;
}

function choose(bytes: Uint8Array, { charset, file }: DecodeOptions): Choice {
  const mark = byteOrderMark(bytes);
  if (mark) return { codec: codecFor(mark.charset), markLength: mark.length, assumed: false };
  const named = charset === undefined ? undefined : codecFor(charset, file);
  const codec = named === undefined || named === utf16marked ? (unmarkedUtf16(bytes) ?? named) : named;
  return { codec: codec ?? utf8, markLength: 0, assumed: codec === undefined };
}

function decodeWith(codec: Codec, bytes: Buffer, offset: number, { file, remedy }: DecodeOptions): string {
  const result = codec.decode(bytes);
  if (typeof result === 'string') return result;
  const byte = (bytes[result] ?? 0).toString(16).toUpperCase().padStart(2, '0');
  const advice =
    remedy ?? 'set the charset option to the encoding that it was written in, such as charset=windows-1252';
  throw new DataError(`byte 0x${byte} at offset ${offset + result} is not valid ${codec.name}; ${advice}`, {
    at: { file },
    javaClass: 'java.nio.charset.MalformedInputException',
  });
}

/** Damaged UTF-8 is not taken for windows-1252, because that would garble its sound characters. */
function assumeFrom(bytes: Buffer): Codec {
  if (isUtf8(bytes)) return utf8;
  const text = bytes.toString();
  let balance = 0;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code >= 0x80) balance += code === 0xfffd ? -1 : 1;
  }
  return balance >= 0 ? utf8 : codecFor(FALLBACK);
}

function checkGuess(text: string, { file, remedy }: DecodeOptions): void {
  const piece = foreignPiece(text);
  if (piece === undefined) return;
  throw new DataError(
    `the text is not UTF-8, and as ${FALLBACK} it would have "${piece.slice(0, 20)}" in it; ${remedy ?? 'save it as UTF-8'}`,
    { at: { file }, javaClass: 'java.nio.charset.MalformedInputException' },
  );
}

/** Decodes by the byte-order mark, else by the charset, else as UTF-8. The mark is not part of the text. */
export function decodeText(bytes: Uint8Array, options: DecodeOptions = {}): string {
  const { codec, markLength } = choose(bytes, options);
  const buffer = asBuffer(bytes);
  return decodeWith(codec, markLength === 0 ? buffer : buffer.subarray(markLength), markLength, options);
}

/**
 * For files that people save by hand: like `decodeText`, but unlabelled bytes that are not UTF-8 are windows-1252.
 * A named `file` is refused if that evidently garbles it.
 */
export function decodeTextLeniently(bytes: Uint8Array, options: DecodeOptions = {}): DecodedText {
  const choice = choose(bytes, options);
  const content = asBuffer(bytes).subarray(choice.markLength);
  const codec = choice.assumed ? assumeFrom(content) : choice.codec;
  const text = decodeWith(codec, content, choice.markLength, options);
  if (codec !== choice.codec && options.file !== undefined) checkGuess(text, options);
  return { text, charset: codec.name };
}

/** The text of a route or configuration file, for which there is no charset option. */
export function decodeEditedText(bytes: Uint8Array, file: string): string {
  return decodeTextLeniently(bytes, { file, remedy: 'save the file as UTF-8' }).text;
}

class StreamDecoder implements TextStreamDecoder {
  private codec: Codec | undefined;
  private mayFallBack = false;
  private fellBack = false;
  private held = NO_BYTES;
  private offset = 0;

  constructor(private readonly options: DecodeOptions & { readonly lenient?: boolean }) {}

  get charset(): string {
    return this.codec?.name ?? this.options.charset ?? utf8.name;
  }

  write(chunk: Uint8Array): string {
    return this.decode(this.held.length === 0 ? asBuffer(chunk) : Buffer.concat([this.held, chunk]), false);
  }

  end(): string {
    return this.decode(this.held, true);
  }

  private decode(bytes: Buffer, isLast: boolean): string {
    if (this.codec === undefined) {
      if (bytes.length < LONGEST_MARK && !isLast && !bytes.includes(LINE_FEED)) {
        this.held = Buffer.from(bytes);
        return '';
      }
      const { codec, markLength, assumed } = choose(bytes, this.options);
      this.codec = codec;
      this.mayFallBack = assumed && this.options.lenient === true;
      this.offset = markLength;
      bytes = bytes.subarray(markLength);
    }
    const whole = isLast ? bytes : bytes.subarray(0, this.codec.wholeLength(bytes));
    if (this.mayFallBack && !isAscii(whole)) {
      this.codec = assumeFrom(whole);
      this.mayFallBack = false;
      this.fellBack = this.codec !== utf8;
    }
    const text = decodeWith(this.codec, whole, this.offset, this.options);
    if (this.fellBack) checkGuess(text, this.options);
    this.offset += whole.length;
    this.held = whole.length === bytes.length ? NO_BYTES : Buffer.from(bytes.subarray(whole.length));
    return text;
  }
}

/** `decodeText` for a stream. With `lenient`, the first chunk that is not ASCII decides as in `decodeTextLeniently`. */
export function createDecoder(options: DecodeOptions & { readonly lenient?: boolean } = {}): TextStreamDecoder {
  return new StreamDecoder(options);
}

/** The text of a stream of bytes, in pieces. */
export async function* decodeStream(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  options: DecodeOptions & { readonly lenient?: boolean } = {},
): AsyncGenerator<string, void> {
  const decoder = createDecoder(options);
  for await (const chunk of chunks) {
    const text = decoder.write(chunk);
    if (text !== '') yield text;
  }
  const last = decoder.end();
  if (last !== '') yield last;
}

function encodeWith(codec: Codec, text: string): Buffer {
  const bytes = codec.encode(text);
  if (bytes) return bytes;
  const lacking = [...new Set(text)].find((character) => !codec.encode(character)) ?? text;
  const code = (lacking.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0');
  const line = text.slice(0, text.indexOf(lacking)).split('\n').length;
  const reason = utf8.encode(lacking)
    ? `${codec.name} has no character "${lacking}" (U+${code}, line ${line}); use a charset that has it, such as UTF-8`
    : `the text holds half of a surrogate pair (U+${code}, line ${line}), which no charset can write`;
  throw new DataError(reason, { javaClass: 'java.nio.charset.UnmappableCharacterException' });
}

/** Encodes text, as UTF-8 by default. As in Java, only `UTF-16` is written with a byte-order mark. */
export function encodeText(text: string, charset = 'UTF-8'): Buffer {
  const codec = codecFor(charset);
  return encodeWith(codec, codec === utf16marked ? `\ufeff${text}` : text);
}

/** `encodeText` for text that comes in pieces: a byte-order mark is written once. No piece may end inside a surrogate pair. */
export function createEncoder(charset = 'UTF-8'): (text: string) => Buffer {
  const codec = codecFor(charset);
  let mark = codec === utf16marked ? '\ufeff' : '';
  return (text) => {
    const bytes = encodeWith(codec, mark + text);
    mark = '';
    return bytes;
  };
}

/** A test of whether the charset has a character, for writers that can escape those that it lacks. */
export function createEncodableTest(charset: string): (codePoint: number) => boolean {
  const codec = codecFor(charset);
  const known = new Map<number, boolean>();
  return (codePoint) => {
    let encodable = known.get(codePoint);
    if (encodable === undefined) {
      encodable = codec.encode(String.fromCodePoint(codePoint)) !== undefined;
      known.set(codePoint, encodable);
    }
    return encodable;
  };
}
