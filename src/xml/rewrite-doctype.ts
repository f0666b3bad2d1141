import { pathToFileURL } from 'node:url';
import { byteOrderMark, canonicalCharset, createDecoder, encodeText } from '../base/charset';
import { DataError } from '../base/errors';
import { XmlCache } from './cache';
import { xmlCharset, xmlDecodeOptions } from './decode';
import { parseDoctype } from './dtd/doctype';
import { DtdLocator, locationKey } from './dtd/locator';
import type { ExternalId } from './dtd/model';
import { malformed } from './errors';
import { advance } from './lines';
import type { XmlOptions } from './options';
import { DOCTYPE_START, type Prolog, scanProlog } from './prolog';

export interface DoctypeSettings {
  /** The DTD to name, whatever the document says. It is looked up like a system id. */
  readonly dtd?: string;
  /** The public id to write. */
  readonly publicId?: string;
  /** Gives a document without a DOCTYPE one, by `dtd` or `publicId`. */
  readonly addMissing?: boolean;
  /** Removes the DOCTYPE, internal subset and all. */
  readonly strip?: boolean;
}

/** What to put in place of a range of characters or bytes. */
export interface Edit<Content> {
  readonly start: number;
  readonly end: number;
  readonly content: Content;
}

const NO_EDIT: Edit<string> = { start: 0, end: 0, content: '' };
const FIRST_LOOK = 256;

/** The `file:` URI of the bundled DTD that an id stands for. */
export function bundledDtdUri(id: ExternalId, options: XmlOptions): string {
  const cache = options.cache ?? new XmlCache();
  return cache.dtdUris.get(`${locationKey(options, options.file)}\0${id.publicId}\0${id.systemId}`, (stamps) => {
    const file = new DtdLocator(options, cache, stamps).find(id, options.file, 'DTD');
    return pathToFileURL(file).href;
  });
}

/** What the settings look up, in place of the document's own id. */
function forcedId({ dtd, publicId }: DoctypeSettings, own?: ExternalId): ExternalId | undefined {
  if (dtd !== undefined) return { systemId: dtd };
  return publicId === undefined ? own : { publicId, systemId: own?.systemId ?? '' };
}

function doctypeHead(
  root: string,
  own: ExternalId | undefined,
  settings: DoctypeSettings,
  options: XmlOptions,
): string {
  const uri = bundledDtdUri(forcedId(settings, own)!, options);
  const publicId = settings.publicId ?? own?.publicId;
  const quote = publicId?.includes('"') ? "'" : '"';
  return `${DOCTYPE_START} ${root} ${publicId === undefined ? 'SYSTEM' : `PUBLIC ${quote}${publicId}${quote}`} "${uri}"`;
}

/** Every edit keeps the line ends, so that later errors name the lines of the file as it arrived. */
function replace(text: string, start: number, end: number, content: string): Edit<string> {
  return { start, end, content: content + text.slice(start, end).replace(/[^\r\n]+/g, '') };
}

function editFor(text: string, prolog: Prolog, settings: DoctypeSettings, options: XmlOptions): Edit<string> {
  if (prolog.kind === 'other') return NO_EDIT;
  const { start } = prolog;
  try {
    if (prolog.kind === 'root') {
      if (!settings.addMissing) return NO_EDIT;
      return { start, end: start, content: `${doctypeHead(prolog.name, undefined, settings, options)}>` };
    }
    if (settings.strip) return replace(text, start, prolog.end, '');
    const { root, id, headLength } = parseDoctype(text.slice(start + DOCTYPE_START.length, prolog.end - 1));
    if (forcedId(settings, id) === undefined) return NO_EDIT;
    return replace(text, start, start + DOCTYPE_START.length + headLength, doctypeHead(root, id, settings, options));
  } catch (error) {
    if (!(error instanceof DataError) || error.at !== undefined) throw error;
    const at = advance({ file: options.file }, text, 0, start);
    throw new DataError(error.reason, { at, javaClass: error.javaClass });
  }
}

function endsEarly(text: string, file: string | undefined): DataError {
  const reason =
    text.trim() === ''
      ? 'the document is empty'
      : 'the document ends before its root element; it is cut off, or not XML';
  return malformed(reason, advance({ file }, text, 0, text.length));
}

/** Points the DOCTYPE at the bundled DTD. Only the DOCTYPE's ids change; the rest is not parsed or checked. */
export function rewriteDoctype(text: string, settings: DoctypeSettings, options: XmlOptions): string {
  const prolog = scanProlog(text);
  if (prolog === undefined) throw endsEarly(text, options.file);
  const { start, end, content } = editFor(text, prolog, settings, options);
  return text.slice(0, start) + content + text.slice(end);
}

/**
 * `rewriteDoctype` as an edit to a document's bytes, in their own encoding. Only the prolog is decoded.
 * Gives nothing if `head` is not the whole document and more of it is needed.
 */
export function doctypeEdit(
  head: Uint8Array,
  isWhole: boolean,
  settings: DoctypeSettings,
  options: XmlOptions,
): Edit<Buffer> | undefined {
  if (!isWhole && head.length < FIRST_LOOK) return undefined;
  const decoder = createDecoder(xmlDecodeOptions(xmlCharset(head, options), options.file));
  let text = '';
  for (let from = 0, to = FIRST_LOOK; from < head.length; from = to, to *= 4) {
    text += decoder.write(head.subarray(from, to));
    if (isWhole && to >= head.length) text += decoder.end();
    const prolog = scanProlog(text);
    if (prolog) return inBytes(editFor(text, prolog, settings, options), text, head, decoder.charset);
  }
  if (isWhole) throw endsEarly(text, options.file);
  return undefined;
}

function inBytes({ start, end, content }: Edit<string>, text: string, head: Uint8Array, used: string): Edit<Buffer> {
  const charset = canonicalCharset(used) === 'UTF-16' ? 'UTF-16BE' : used;
  const byteStart = (byteOrderMark(head)?.length ?? 0) + encodeText(text.slice(0, start), charset).length;
  const byteEnd = byteStart + encodeText(text.slice(start, end), charset).length;
  return { start: byteStart, end: byteEnd, content: encodeText(content, charset) };
}

export function applyEdit(bytes: Uint8Array, { start, end, content }: Edit<Buffer>): Buffer {
  return Buffer.concat([bytes.subarray(0, start), content, bytes.subarray(end)]);
}
