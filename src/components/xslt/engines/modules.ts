import fs from 'node:fs';
import { encodeText } from '../../../base/charset';
import { ConfigError, DataError } from '../../../base/errors';
import { declaredEncoding, decodeXml } from '../../../xml/decode';
import type { XmlOptions } from '../../../xml/options';
import { parseXml } from '../../../xml/parse';
import type { XmlNode } from '../../../xml/tree';
import type { Resource } from '../../xml-workers/protocol';
import { referencedFile, unreadable } from '../../xml-workers/resource-files';
import type { Modules, Transformed } from '../engine';

const XSLT = 'http://www.w3.org/1999/XSL/Transform';

/** A stylesheet's own DTDs and entities may lie anywhere that it may read. */
export function stylesheetOptions({ roots }: Resource, options: XmlOptions, file: string): XmlOptions {
  return { ...options, file, dtdRoots: [...(options.dtdRoots ?? []), ...roots] };
}

/** What would be bad data in a message is bad configuration in a stylesheet. */
function asConfiguration<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof DataError ? new ConfigError(error.reason, { at: error.at }) : error;
  }
}

function rootOf(text: string, options: XmlOptions): XmlNode {
  const root = parseXml(text, { ...options, positions: true }).documentElement!;
  if (root.namespaceUri === XSLT || root.attribute('version', XSLT) !== undefined) return root;
  throw new ConfigError(`<${root.qualifiedName}> is not the root of a stylesheet`, { at: root.position });
}

export function readModules(resource: Resource, options: XmlOptions): Modules {
  const modules: Modules = { texts: new Map(), references: [], parameters: [], encoding: undefined };
  const visit = (file: string, text: string): void => {
    modules.texts.set(file, text);
    const root = rootOf(text, stylesheetOptions(resource, options, file));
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
      if (!modules.texts.has(found)) visit(found, decodeXml(fs.readFileSync(found), { file: found }));
    }
  };
  asConfiguration(() => visit(resource.file, resource.text));
  return modules;
}

/** A library's result as bytes that match its declaration. */
export function encodeResult(text: string, { encoding: wanted }: Modules): Transformed {
  const encoding = (text.startsWith('<?xml ') ? declaredEncoding(text) : wanted) ?? 'UTF-8';
  return { content: encodeText(text, encoding), encoding };
}
