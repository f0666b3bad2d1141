// Opens a zip archive. Its whole directory is checked before any entry is handed on.
import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import yauzl from 'yauzl';
import { GuanacoError, toError } from '../../base/errors';
import { Content } from '../../engine/message/content';
import type { Input } from '../input';
import { formatSettings } from '../settings';
import { KIND_ADVICE, kindOf } from '../signatures';
import { EntryContent, type ReadAt } from './entry';

const LARGEST_IN_MEMORY = 1 << 20;
const [STORED, DEFLATED] = [0, 8];
const [FILE_TYPE, LINK] = [0o170000, 0o120000];
/** What the Finder adds to the archives that it makes. */
const FINDER_FILE = /^__MACOSX\/|(?:^|\/)\.DS_Store$/;

interface Opened {
  readonly readAt: ReadAt;
  directory(): Promise<yauzl.ZipFile>;
}

function open(input: Input): Opened {
  const { body, exchange } = input;
  const options = { autoClose: false, decodeStrings: false };
  if (!(body instanceof Content) || body.file === undefined || input.size <= LARGEST_IN_MEMORY) {
    input.checkWhole('write the archive to a file and read it from there');
    const bytes = exchange.reader.bytes(body, exchange.charset);
    return {
      readAt: (start, length) => bytes.subarray(start, start + length),
      directory: () => yauzl.fromBufferPromise(bytes, options),
    };
  }
  let descriptor: number | undefined = fs.openSync(body.file, 'r');
  exchange.unit.onRelease(() => {
    fs.closeSync(descriptor!);
    descriptor = undefined;
  });
  return {
    readAt(start, length) {
      if (descriptor === undefined) throw input.error('an entry was read after its archive had been finished with');
      const buffer = Buffer.allocUnsafe(length);
      return buffer.subarray(0, fs.readSync(descriptor, buffer, 0, length, start));
    },
    directory: () => yauzl.fromFdPromise(descriptor!, options),
  };
}

/** Most tools write UTF-8 without saying so. */
function nameOf({ fileNameRaw, generalPurposeBitFlag, extraFields }: yauzl.Entry): string {
  if (isUtf8(fileNameRaw)) return fileNameRaw.toString().replaceAll('\\', '/');
  return yauzl.getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, false);
}

function faultOf(entry: yauzl.Entry, name: string): string | undefined {
  if (yauzl.validateFileName(name) !== null || name.includes('\0')) return 'would lead outside its folder';
  if (((entry.externalFileAttributes >>> 16) & FILE_TYPE) === LINK)
    return 'is a link, which could lead outside its folder';
  if (entry.isEncrypted()) return 'has a password; ask for an archive without one';
  if (entry.compressionMethod === STORED || entry.compressionMethod === DEFLATED) return undefined;
  return `is compressed by method ${entry.compressionMethod}; ask for an archive that uses Deflate`;
}

async function entriesOf(opened: Opened, input: Input, maxSize: number): Promise<Map<string, EntryContent>> {
  const { maxEntries } = input.engine.settings(formatSettings);
  const zip = await opened.directory();
  if (zip.entryCount > maxEntries)
    throw input.error(
      `the archive has more than ${maxEntries} entries; if that is right, raise guanaco.formats.maxEntries`,
    );
  const entries = new Map<string, EntryContent>();
  let total = 0;
  for await (const entry of zip.eachEntry()) {
    const written = nameOf(entry);
    const name = path.posix.normalize(written);
    if (name.endsWith('/') || FINDER_FILE.test(name)) continue;
    const fault = faultOf(entry, written) ?? (entries.has(name) ? 'is there twice' : undefined);
    if (fault) throw input.error(`the entry ${JSON.stringify(written)} ${fault}`);
    if ((total += entry.uncompressedSize) > maxSize)
      throw input.error(
        `the archive expands to more than ${maxSize} bytes; if that is right, raise maxDecompressedSize`,
      );
    const { fileDataStart: start } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
    const { compressedSize: storedSize, uncompressedSize: size, crc32: checksum, compressionMethod } = entry;
    const facts = { start, storedSize, size, checksum, isDeflated: compressionMethod === DEFLATED };
    entries.set(name, new EntryContent(input.file ? `${input.file}!${name}` : name, facts, opened.readAt));
  }
  return entries;
}

/** The files in an archive, by name and in its order. `expected` is what to call it if it is something else. */
export async function openArchive(input: Input, maxSize: number, expected: string): Promise<Map<string, EntryContent>> {
  const opened = open(input);
  const start = opened.readAt(0, 8);
  const kind = kindOf(start);
  if (start.length === 0) throw input.error(`the input is empty, where ${expected} was expected`);
  if (kind && kind !== 'zip') throw input.error(`the input is not ${expected}, but ${KIND_ADVICE[kind]}`);
  try {
    return await entriesOf(opened, input, maxSize);
  } catch (cause) {
    if (cause instanceof GuanacoError || 'syscall' in toError(cause)) throw cause;
    if (kind) throw input.error(`the archive is damaged or cut off: ${toError(cause).message}`, { cause });
    throw input.error(`the input is not ${expected}: it starts with ${JSON.stringify(start.toString('latin1'))}`, {
      cause,
    });
  }
}
