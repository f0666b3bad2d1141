import { createDecoder, isKnownCharset } from '../../base/charset';
import { DataError } from '../../base/errors';
import { declaredEncoding } from '../../xml/decode';
import type { ContentView } from './views';

const MOST_BYTES = 64 * 1024;
const MOST_BINARY_BYTES = 512;

async function beginningOf(body: AsyncIterable<Uint8Array>): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of body) {
    chunks.push(chunk);
    if ((length += chunk.length) > MOST_BYTES) break;
  }
  return Buffer.concat(chunks, Math.min(length, MOST_BYTES));
}

/** Nothing if the bytes are no text in this charset. A character that the limit has cut in two is left out. */
function decoded(bytes: Buffer, charset: string, isWhole: boolean): string | undefined {
  try {
    const decoder = createDecoder({ charset });
    const text = decoder.write(bytes) + (isWhole ? decoder.end() : '');
    return text.includes('\0') ? undefined : text;
  } catch (error) {
    if (error instanceof DataError) return undefined;
    throw error;
  }
}

function inHexadecimal(bytes: Buffer): string {
  const lines = bytes.toString('hex').match(/.{1,32}/g) ?? [];
  return lines.map((line) => line.replace(/..(?!$)/g, '$& ')).join('\n');
}

function shownCharset(head: string): string | undefined {
  if (head.startsWith('<\0')) return 'UTF-16LE';
  return head.startsWith('\0<') ? 'UTF-16BE' : declaredEncoding(head);
}

/** A wrong encoding may be the very cause of the failure, so there are several. A byte-order mark overrules them. */
function likelyCharsets(bytes: Buffer): string[] {
  const shown = shownCharset(bytes.toString('latin1', 0, 200));
  return [...(shown && isKnownCharset(shown) ? [shown] : []), 'UTF-8', 'windows-1252'];
}

export async function contentView(body: AsyncIterable<Uint8Array>, size: number): Promise<ContentView> {
  const bytes = await beginningOf(body);
  for (const charset of likelyCharsets(bytes)) {
    const text = decoded(bytes, charset, size <= MOST_BYTES);
    if (text !== undefined) return { text, isBinary: false, isWhole: size <= MOST_BYTES };
  }
  return {
    text: inHexadecimal(bytes.subarray(0, MOST_BINARY_BYTES)),
    isBinary: true,
    isWhole: size <= MOST_BINARY_BYTES,
  };
}
