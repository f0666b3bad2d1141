import { isAscii, isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';

/** One charset, both ways. It keeps no state and knows nothing of byte-order marks. */
export interface Codec {
  readonly name: string;
  /** The text, or the offset of the first byte that cannot be decoded. */
  decode(bytes: Buffer): string | number;
  /** The bytes, or nothing if the charset lacks one of the characters. */
  encode(text: string): Buffer | undefined;
  /** How many of the leading bytes of a chunk are sure to be whole characters. */
  wholeLength(bytes: Buffer): number;
}

const REPLACEMENT = '\ufffd';
const LONE_SURROGATE = /\p{Surrogate}/u;

function isWellFormed(text: string): boolean {
  return (text as string & { isWellFormed(): boolean }).isWellFormed();
}

/** Finds the first U+FFFD that a forgiving decoder made up, as opposed to one that the bytes spell out. */
function firstReplaced(bytes: Buffer, text: string, encode: (text: string) => Buffer): number | undefined {
  let offset = 0;
  let from = 0;
  for (let at = text.indexOf(REPLACEMENT); at >= 0; at = text.indexOf(REPLACEMENT, at + 1)) {
    offset += encode(text.slice(from, at)).length;
    from = at;
    const spelt = encode(REPLACEMENT);
    if (!spelt.equals(bytes.subarray(offset, offset + spelt.length))) return offset;
  }
  return undefined;
}

/** How many bytes the UTF-8 character has that begins with this one, which is not ASCII. */
function sequenceLength(lead: number): number {
  if (lead >= 0xf0) return 4;
  return lead >= 0xe0 ? 3 : 2;
}

export const utf8: Codec = {
  name: 'UTF-8',
  decode(bytes) {
    if (isAscii(bytes)) return bytes.toString('latin1');
    const text = bytes.toString();
    return isUtf8(bytes) ? text : (firstReplaced(bytes, text, (part) => Buffer.from(part)) ?? 0);
  },
  encode: (text) => (isWellFormed(text) ? Buffer.from(text) : undefined),
  wholeLength(bytes) {
    for (let back = 1; back <= 3 && back <= bytes.length; back++) {
      const byte = bytes[bytes.length - back];
      if (byte < 0x80) break;
      if (byte >= 0xc0) return back < sequenceLength(byte) ? bytes.length - back : bytes.length;
    }
    return bytes.length;
  },
};

function utf16(name: string, bigEndian: boolean): Codec {
  return {
    name,
    decode(bytes) {
      if (bytes.length % 2 === 1) return bytes.length - 1;
      const text = (bigEndian ? Buffer.from(bytes).swap16() : bytes).toString('utf16le');
      return isWellFormed(text) ? text : text.search(LONE_SURROGATE) * 2;
    },
    encode(text) {
      if (!isWellFormed(text)) return undefined;
      const bytes = Buffer.from(text, 'utf16le');
      return bigEndian ? bytes.swap16() : bytes;
    },
    wholeLength(bytes) {
      const even = bytes.length - (bytes.length % 2);
      const lastHighByte = bytes[bigEndian ? even - 2 : even - 1];
      return lastHighByte >= 0xd8 && lastHighByte <= 0xdb ? even - 2 : even;
    },
  };
}

export const utf16le = utf16('UTF-16LE', false);
export const utf16be = utf16('UTF-16BE', true);
/** As in Java: big-endian unless a byte-order mark says otherwise, and written with one. */
export const utf16marked = utf16('UTF-16', true);

const latin1: Codec = {
  name: 'ISO-8859-1',
  decode: (bytes) => bytes.toString('latin1'),
  encode: (text) => (/[\u0100-\uffff]/.test(text) ? undefined : Buffer.from(text, 'latin1')),
  wholeLength: (bytes) => bytes.length,
};

const ascii: Codec = {
  name: 'US-ASCII',
  decode: (bytes) => (isAscii(bytes) ? bytes.toString('latin1') : bytes.findIndex((byte) => byte >= 0x80)),
  encode: (text) => (/[\u0080-\uffff]/.test(text) ? undefined : Buffer.from(text, 'latin1')),
  wholeLength: (bytes) => bytes.length,
};

/** In every multi-byte charset that is not Unicode, a byte below this is a character of its own. */
const LOWEST_TRAIL_BYTE = 0x30;

function viaIconv(name: string, key: string): Codec | undefined {
  const iconv = createRequire(__filename)('iconv-lite') as typeof Iconv;
  if (!iconv.encodingExists(key)) return undefined;
  const toText = (bytes: Buffer): string => iconv.decode(bytes, key, { stripBOM: false });
  const toBytes = (text: string): Buffer => iconv.encode(text, key, { addBOM: false });
  const isUtf32 = key.startsWith('utf32');
  const hasReplacement = isUtf32 || key === 'gb18030';
  return {
    name,
    decode(bytes) {
      if (isUtf32 && bytes.length % 4 !== 0) return bytes.length - (bytes.length % 4);
      const text = toText(bytes);
      if (hasReplacement) return firstReplaced(bytes, text, toBytes) ?? text;
      const at = text.indexOf(REPLACEMENT);
      return at < 0 ? text : toBytes(text.slice(0, at)).length;
    },
    encode(text) {
      const bytes = toBytes(text);
      return toText(bytes) === text && (hasReplacement || !text.includes(REPLACEMENT)) ? bytes : undefined;
    },
    wholeLength: (bytes) =>
      isUtf32 ? bytes.length - (bytes.length % 4) : bytes.findLastIndex((byte) => byte < LOWEST_TRAIL_BYTE) + 1,
  };
}

const BUILT_IN = new Map<string, Codec>(
  (
    [
      [utf8, 'utf8 unicode11utf8 cp65001'],
      [utf16le, 'utf16le unicodelittle unicodelittleunmarked utf16lebom ucs2le'],
      [utf16be, 'utf16be unicodebigunmarked iso10646ucs2'],
      [utf16marked, 'utf16 unicode unicodebig ucs2'],
      [latin1, 'iso88591 iso885911987 88591 latin1 l1 isolatin1 cp819 ibm819 isoir100'],
      [ascii, 'usascii ascii us ascii7 iso646us 646 ansix341968'],
    ] as const
  ).flatMap(([codec, keys]) => keys.split(' ').map((key) => [key, codec] as const)),
);

const JAVA_NAMES = new Map([
  ['utf32', 'utf32be'],
  ['iso885915fdis', 'iso885915'],
  ['latin0', 'iso885915'],
  ['mswin936', 'gbk'],
  ['windows949', 'cp949'],
  ['windows950', 'cp950'],
  ['maccentraleurope', 'maccenteuro'],
]);

/** Names that iconv-lite knows but that are no charset, or that need state between chunks. */
const NOT_CHARSETS = /^(base64|hex|binary|internal|cesu8|utf7.*|unicode11utf7|ucs4.*|constructor|)$/;

/** The codec for an IANA or Java charset name, in any letter case. */
export function findCodec(name: string): Codec | undefined {
  if (name === 'UTF-8' || name === 'utf-8') return utf8;
  const key = name
    .toLowerCase()
    .replace(/^x-/, '')
    .replace(/[^a-z0-9]/g, '');
  if (NOT_CHARSETS.test(key)) return undefined;
  const iconvKey = JAVA_NAMES.get(key) ?? key.replace(/^ms(?=874|125\d)/, 'cp').replace(/^(?=8859\d)/, 'iso');
  return BUILT_IN.get(key) ?? viaIconv(name.trim(), iconvKey);
}
