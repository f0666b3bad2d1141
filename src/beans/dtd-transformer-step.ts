import path from 'node:path';
import { Readable } from 'node:stream';
import { isUint8Array } from 'node:util/types';
import type { Awaitable } from '../base/awaitable';
import { DataError } from '../base/errors';
import { Content, EncodedContent } from '../engine/message/content';
import type { Exchange } from '../engine/message/exchange';
import { DTD_RECHECK, xmlOptions } from '../engine/message/xml-options';
import type { EngineContext } from '../engine/plugin/context';
import { MissingError } from '../model/problems';
import { limitsOf, type XmlOptions } from '../xml/options';
import {
  applyEdit,
  bundledDtdUri,
  doctypeEdit,
  type DoctypeSettings,
  type Edit,
  rewriteDoctype,
} from '../xml/rewrite-doctype';

/** Of a larger body only the beginning is read. */
const READ_WHOLE = 256 * 1024;
const GREATER_THAN = 0x3e;

/** Other content with one range replaced. It is put together only when it is read. */
class EditedContent extends Content {
  override readonly size: number | undefined;
  override readonly charset: string | undefined;
  override readonly name: string | undefined;

  constructor(
    private readonly original: Content,
    private readonly edit: Edit<Buffer>,
  ) {
    super();
    this.size = original.size === undefined ? undefined : original.size + edit.content.length - (edit.end - edit.start);
    this.charset = original.charset;
    this.name = original.name;
  }

  bytes(): Buffer {
    return applyEdit(this.original.bytes(), this.edit);
  }

  override stream(): Readable {
    return Readable.from(this.chunks(), { objectMode: false });
  }

  private async *chunks(): AsyncGenerator<Buffer> {
    const { start, end, content } = this.edit;
    let offset = 0;
    for await (const chunk of this.original.stream() as AsyncIterable<Buffer>) {
      if (offset < start) yield chunk.subarray(0, start - offset);
      if (offset <= start && start < offset + chunk.length) yield content;
      if (end < offset + chunk.length) yield chunk.subarray(Math.max(0, end - offset));
      offset += chunk.length;
    }
  }
}

function edited(content: Content, edit: Edit<Buffer>): Content {
  return edit.start === edit.end && edit.content.length === 0 ? content : new EditedContent(content, edit);
}

async function editOfLarge(content: Content, settings: DoctypeSettings, options: XmlOptions): Promise<Edit<Buffer>> {
  const chunks: Buffer[] = [];
  let size = 0;
  let nextLook = 0;
  for await (const chunk of content.stream() as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    if ((size += chunk.length) < nextLook) continue;
    nextLook = 2 * size;
    const edit = doctypeEdit(chunks.length === 1 ? chunk : Buffer.concat(chunks), false, settings, options);
    if (edit) return edit;
    if (size > limitsOf(options).maxSize) {
      throw new DataError(`no root element in the first ${size} bytes`, { at: { file: options.file } });
    }
  }
  return doctypeEdit(Buffer.concat(chunks), true, settings, options)!;
}

/** A backlog's files mostly begin alike, so the last edit serves again while the DTD behind it is trusted. */
class SmallEdits {
  private last: { head: Buffer; source: string; edit: Edit<Buffer>; until: number } | undefined;

  constructor(
    private readonly settings: DoctypeSettings,
    private readonly shared: XmlOptions,
  ) {}

  editOf(bytes: Buffer, file: string | undefined, charset: string | undefined): Edit<Buffer> {
    const { last } = this;
    const source = `${charset}\0${file && path.dirname(file)}`;
    const now = performance.now();
    if (last?.source === source && now < last.until && last.head.equals(bytes.subarray(0, last.head.length)))
      return last.edit;
    const edit = doctypeEdit(bytes, true, this.settings, { ...this.shared, file, charset })!;
    const endsDoctype = edit.end > edit.start && bytes[edit.end] === GREATER_THAN;
    if (endsDoctype)
      this.last = { head: Buffer.from(bytes.subarray(0, edit.end + 1)), source, edit, until: now + DTD_RECHECK };
    return edit;
  }
}

function checkBundled(dtd: string, options: XmlOptions): void {
  try {
    bundledDtdUri({ systemId: dtd }, options);
  } catch (error) {
    throw error instanceof DataError ? new MissingError(error.message) : error;
  }
}

/** The bean. Its one method gives the new body, in the form of the old: text for text, bytes for bytes. */
export function createDtdTransformer(settings: DoctypeSettings, engine: EngineContext): object {
  const shared = engine.service(xmlOptions);
  if (settings.dtd !== undefined) checkBundled(settings.dtd, shared);
  const small = new SmallEdits(settings, shared);
  return {
    transform(exchange: Exchange): Awaitable<Content | string> {
      const { body } = exchange;
      const content = isUint8Array(body) ? new EncodedContent(exchange.bytes(), undefined) : body;
      if (!(content instanceof Content)) return rewriteDoctype(exchange.text(), settings, shared);
      const { name: file, size = Infinity, charset = exchange.charset } = content;
      if (size <= READ_WHOLE) return edited(content, small.editOf(content.bytes(), file, charset));
      return editOfLarge(content, settings, { ...shared, file, charset }).then((edit) => edited(content, edit));
    },
  };
}
