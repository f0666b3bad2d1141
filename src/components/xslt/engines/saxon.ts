import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { ConfigError, DataError, errorCode, GuanacoError, toError } from '../../../base/errors';
import { requirePeer } from '../../../base/peer';
import type { PlainValue } from '../../../languages/xml-input';
import { decodeXml } from '../../../xml/decode';
import { expandXml } from '../../../xml/expand';
import type { XmlOptions } from '../../../xml/options';
import { scanProlog } from '../../../xml/prolog';
import type { Resource } from '../../xml-workers/protocol';
import { referencedFile, unreadable } from '../../xml-workers/resource-files';
import type { Library, Modules, Transformation } from '../engine';
import { capturingConsole } from './console';
import { encodeResult, stylesheetOptions } from './modules';

type Parameters = Transformation['parameters'];

interface Platform {
  readFile(uri: string | URL): string;
  parseXmlFromString(text: string, ...rest: unknown[]): unknown;
}

interface SaxonJs {
  XError: new (message: string, code: string) => Error;
  getPlatform(): Platform;
  setPlatform(platform: Platform): void;
  XPath: { evaluate(expression: string, context: null, options: { params: Record<string, PlainValue> }): unknown };
}

/** Faults in a stylesheet, and output settings that SaxonJS does not support. No input can get past them. */
const LASTING_ERROR = /(XTSE|XPST|XQST|SESU)\d+$/;

/** Text fits whatever type the stylesheet declares. A whole number is no double, which would print as `1.0E6`. */
function typeOf(value: PlainValue): string {
  if (typeof value === 'string') return 'xs:untypedAtomic';
  if (typeof value === 'boolean') return 'xs:boolean';
  return Number.isSafeInteger(value) ? 'xs:integer' : 'xs:double';
}

/** `fn:transform` is the only way that SaxonJS offers to run a stylesheet from its source. It compiles it each time. */
function callTransform(saxon: SaxonJs, file: string, source: string, parameters: Parameters): Record<string, string> {
  const params: Record<string, PlainValue> = { stylesheet: pathToFileURL(file).href, source };
  const entries = [...parameters].map(([name, value], i) => {
    params[`name${i}`] = name;
    params[`value${i}`] = value;
    return `QName('', $name${i}): ${typeOf(value)}($value${i})`;
  });
  const call = `transform(map {
    'stylesheet-location': $stylesheet,
    'source-node': parse-xml($source),
    'delivery-format': 'serialized',
    'stylesheet-params': map { ${entries.join(', ')} }
  })`;
  return (saxon.XPath.evaluate(call, null, { params }) ?? {}) as Record<string, string>;
}

/** Has SaxonJS read only the files that a stylesheet may, and see no DOCTYPE, which it does not understand. */
function confined(saxon: SaxonJs, resource: Resource, { texts }: Modules, options: XmlOptions): Platform {
  const platform = saxon.getPlatform();
  const modules = new Map([...texts].map(([file, text]) => [pathToFileURL(file).href, { file, text }]));
  let lastRead = { file: resource.file, text: resource.text };
  return {
    ...platform,
    readFile(uri) {
      const href = String(uri);
      const module = modules.get(href);
      if (module) return (lastRead = module).text;
      const file = referencedFile(href, resource.file, resource);
      if (file === undefined) throw new saxon.XError(unreadable(href), 'FODC0002');
      lastRead = { file, text: decodeXml(fs.readFileSync(file), { file }) };
      return lastRead.text;
    },
    parseXmlFromString(text, ...rest) {
      // Text that is not from a file may come from a message, and reaches no further than a message does.
      const reach = text === lastRead.text ? stylesheetOptions(resource, options, lastRead.file) : options;
      return platform.parseXmlFromString(scanProlog(text)?.kind === 'doctype' ? expandXml(text, reach) : text, ...rest);
    },
  };
}

export const saxonEngine: Library = async (resource, modules, options) => {
  const saxon = requirePeer<SaxonJs>('saxon-js', 'XSLT 2 and 3', resource.roots[0]);
  const at = { file: resource.file };

  function transform(source: string, parameters: Parameters): Record<string, string> {
    const platform = saxon.getPlatform();
    saxon.setPlatform(confined(saxon, resource, modules, options));
    try {
      return callTransform(saxon, resource.file, source, parameters);
    } finally {
      saxon.setPlatform(platform);
    }
  }

  // A trial run is the only way to have the stylesheet checked. What fails only on its dummy input does not count.
  try {
    await capturingConsole(
      () => undefined,
      () => transform('<_/>', new Map()),
    );
  } catch (error) {
    if (LASTING_ERROR.test(errorCode(error) ?? '')) throw new ConfigError(toError(error).message, { at });
  }

  return async ({ document: { content, file, charset }, parameters, onMessage }) => {
    const source = expandXml(content, { ...options, file, charset });
    try {
      const { output = '', ...others } = await capturingConsole(onMessage, () => transform(source, parameters));
      const [other] = Object.keys(others);
      if (other === undefined) return encodeResult(output, modules);
      throw new DataError(`xsl:result-document made ${other}, but a step has one result; use a step for each`, { at });
    } catch (error) {
      if (error instanceof GuanacoError) throw error;
      throw new DataError(toError(error).message, { at, javaClass: 'TransformerException' });
    }
  };
};
