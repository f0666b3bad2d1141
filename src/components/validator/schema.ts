import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import type * as Libxml2 from 'libxml2-wasm';
import { ConfigError, DataError } from '../../base/errors';
import { decodeXml } from '../../xml/decode';
import { DtdLocator } from '../../xml/dtd/locator';
import { localPath } from '../../xml/dtd/system-id';
import type { XmlOptions } from '../../xml/options';
import type { Resource } from '../xml-workers/protocol';
import { referencedFile } from '../xml-workers/resource-files';

export type Library = typeof Libxml2;

export interface Schema {
  readonly library: Library;
  readonly validator: { validate(document: Libxml2.XmlDocument): void };
  /** Kept, because the validator points into it, and it is freed when it is collected. */
  readonly source: Libxml2.XmlDocument;
}

/** libxml2 is given UTF-8, so a declaration of anything else must go. */
function asUtf8(text: string): Buffer {
  return Buffer.from(text.replace(/^(<\?xml\s[^>]*?encoding\s*=\s*["'])[^"']*/, '$1UTF-8'));
}

/** Serves the includes, imports and modules of a schema: from the project, else from the DTD folders. */
class SchemaFiles implements Libxml2.XmlInputProvider {
  /** Why files could not be read. libxml2 only warns of that. */
  readonly refusals: string[] = [];
  private readonly unread: Buffer[] = [];

  constructor(
    private readonly resource: Resource,
    private readonly options: XmlOptions,
  ) {}

  match(): boolean {
    return true;
  }

  open(uri: string): number | undefined {
    const { resource, options } = this;
    try {
      const file =
        referencedFile(uri, resource.file, resource) ??
        new DtdLocator(options, options.cache!).find({ systemId: uri }, resource.file, 'schema');
      return this.unread.push(
        asUtf8(file === resource.file ? resource.text : decodeXml(fs.readFileSync(file), { file })),
      );
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
      this.refusals.push(error.message);
      return undefined;
    }
  }

  read(handle: number, into: Uint8Array): number {
    const count = this.unread[handle - 1].copy(into);
    this.unread[handle - 1] = this.unread[handle - 1].subarray(count);
    return count;
  }

  close(): boolean {
    return true;
  }
}

function compile(library: Library, { file, text }: Resource, isDtd: boolean): Schema {
  const { XmlDocument, ParseOption, DtdValidator, XsdValidator } = library;
  const url = pathToFileURL(file).href;
  if (!isDtd) {
    const source = XmlDocument.fromBuffer(asUtf8(text), { url, option: ParseOption.XML_PARSE_NOENT });
    return { library, source, validator: XsdValidator.fromDoc(source) };
  }
  // The library gives access only to an internal subset, so the DTD is drawn into one.
  const option = ParseOption.XML_PARSE_NOENT | ParseOption.XML_PARSE_DTDLOAD;
  const source = XmlDocument.fromString(`<!DOCTYPE _ [<!ENTITY % _ SYSTEM "${url}"> %_;]><_/>`, { url, option });
  return { library, source, validator: new DtdValidator(source.dtd!) };
}

export async function loadSchema(resource: Resource, isDtd: boolean, options: XmlOptions): Promise<Schema> {
  const library = await import('libxml2-wasm');
  const files = new SchemaFiles(resource, options);
  // Only while the schema compiles can the library read any file.
  library.xmlRegisterInputProvider(files);
  try {
    const schema = compile(library, resource, isDtd);
    if (files.refusals.length > 0) throw new ConfigError(files.refusals[0], { at: { file: resource.file } });
    return schema;
  } catch (error) {
    if (!(error instanceof library.XmlLibError)) throw error;
    const first = error.details.find(({ level }) => level > 1);
    const file = (first?.file && localPath(first.file, '/')) ?? resource.file;
    const reason = files.refusals[0] ?? (first ?? error).message.trim();
    throw new ConfigError(`the schema cannot be used: ${reason}`, { at: { file, line: first?.line || undefined } });
  } finally {
    library.xmlCleanupInputProvider();
  }
}
