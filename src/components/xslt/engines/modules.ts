import fs from 'node:fs';
import { encodeText } from '../../../base/charset';
import { ConfigError, DataError } from '../../../base/errors';
import { declaredEncoding } from '../../../xml/decode';
import type { XmlOptions } from '../../../xml/options';
import { parseXml } from '../../../xml/parse';
import type { XmlNode } from '../../../xml/tree';
import type { Resource } from '../../xml-workers/protocol';
import { referencedFile, unreadable } from '../../xml-workers/resource-files';
import type { Transformed } from '../engine';

const XSLT = 'http://www.w3.org/1999/XSL/Transform';

/** What we must know of a stylesheet that a library runs. */
export interface Modules {
  /** The stylesheet and all that it includes or imports. */
  readonly files: string[];
  readonly references: { readonly href: string; readonly file: string }[];
  readonly parameters: string[];
  encoding: string | undefined;
}

/** A stylesheet's own DTDs and entities may lie anywhere that it may read. */
export function stylesheetOptions({ roots }: Resource, options: XmlOptions, file: string): XmlOptions {
  return { ...options, file, dtdRoots: [...(options.dtdRoots ?? []), ...roots] };
}

function rootOf(input: Uint8Array | string, options: XmlOptions): XmlNode {
  let root: XmlNode;
  try {
    root = parseXml(input, { ...options, positions: true }).documentElement!;
  } catch (error) {
    throw error instanceof DataError ? new ConfigError(error.reason, { at: error.at }) : error;
  }
  if (root.namespaceUri === XSLT || root.attribute('version', XSLT) !== undefined) return root;
  throw new ConfigError(`<${root.qualifiedName}> is not the root of a stylesheet`, { at: root.position });
}

export function readModules(resource: Resource, options: XmlOptions): Modules {
  const modules: Modules = { files: [], references: [], parameters: [], encoding: undefined };
  const visit = (file: string, input: Uint8Array | string): void => {
    modules.files.push(file);
    const root = rootOf(input, stylesheetOptions(resource, options, file));
    const named = (name: string): XmlNode[] => root.elements(name).filter(({ namespaceUri }) => namespaceUri === XSLT);
    modules.parameters.push(...named('param').flatMap((parameter) => parameter.attribute('name') ?? []));
    for (const output of named('output')) {
      if (output.attribute('name') === undefined) modules.encoding ??= output.attribute('encoding');
    }
    for (const reference of [...named('include'), ...named('import').reverse()]) {
      const href = reference.attribute('href') ?? '';
      const found = referencedFile(href, file, resource);
      if (found === undefined) throw new ConfigError(unreadable(href), { at: reference.position });
      modules.references.push({ href, file: found });
      if (!modules.files.includes(found)) visit(found, fs.readFileSync(found));
    }
  };
  visit(resource.file, resource.text);
  return modules;
}

/** A library's result as bytes that match its declaration. */
export function encodeResult(text: string, { encoding: wanted }: Modules): Transformed {
  const encoding = (text.startsWith('<?xml ') ? (declaredEncoding(text) ?? 'UTF-8') : wanted) ?? 'UTF-8';
  return { content: encodeText(text, encoding), encoding };
}
