import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { ConfigError, DataError, errorCode, GuanacoError, toError } from '../../../base/errors';
import { requirePeer } from '../../../base/peer';
import { decodeXml } from '../../../xml/decode';
import { expandXml } from '../../../xml/expand';
import type { XmlOptions } from '../../../xml/options';
import { scanProlog } from '../../../xml/prolog';
import type { Resource } from '../../xml-workers/protocol';
import { referencedFile, unreadable } from '../../xml-workers/resource-files';
import type { XsltEngine } from '../engine';
import { capturingConsole } from './console';
import { encodeResult, readModules, stylesheetOptions } from './modules';

interface Platform {
  readFile(uri: string | URL): string;
  parseXmlFromString(text: string, ...rest: unknown[]): unknown;
}

interface SaxonJs {
  XError: new (message: string, code: string) => Error;
  getPlatform(): Platform;
  setPlatform(platform: Platform): void;
  XPath: { evaluate(expression: string, context: null, options: { params: Record<string, string> }): unknown };
}

/** `fn:transform` is the only way that SaxonJS offers to run a stylesheet from its source. It compiles it each time. */
const TRANSFORM = `transform(map {
  'stylesheet-location': $stylesheet,
  'source-node': parse-xml($source),
  'delivery-format': 'serialized',
  'stylesheet-params': map:merge(map:for-each(parse-json($parameters), function($name, $value) {
    map { QName('', $name): if ($value instance of xs:string) then xs:untypedAtomic($value) else $value }
  }))
})`;

const STATIC_ERROR = /(XTSE|XPST|XQST)\d+$/;

/** Has SaxonJS read only the files that a stylesheet may, and see no DOCTYPE, which it does not understand. */
function confined(saxon: SaxonJs, resource: Resource, options: XmlOptions): Platform {
  const platform = saxon.getPlatform();
  let lastRead = { file: resource.file, text: resource.text };
  return {
    ...platform,
    readFile(uri) {
      const href = String(uri);
      const isMain = href === pathToFileURL(resource.file).href;
      const file = isMain ? resource.file : referencedFile(href, resource.file, resource);
      if (file === undefined) throw new saxon.XError(unreadable(href), 'FODC0002');
      lastRead = { file, text: isMain ? resource.text : decodeXml(fs.readFileSync(file), { file }) };
      return lastRead.text;
    },
    parseXmlFromString(text, ...rest) {
      // Text that is not from a file may come from a message, and reaches no further than a message does.
      const reach = text === lastRead.text ? stylesheetOptions(resource, options, lastRead.file) : options;
      return platform.parseXmlFromString(scanProlog(text)?.kind === 'doctype' ? expandXml(text, reach) : text, ...rest);
    },
  };
}

export const saxonEngine: XsltEngine = async (resource, options) => {
  const saxon = requirePeer<SaxonJs>('saxon-js', 'XSLT 2 and 3', resource.roots[0]);
  const modules = readModules(resource, options);
  const at = { file: resource.file };

  function transform(source: string, parameters: object): Record<string, string> {
    const params = { stylesheet: pathToFileURL(resource.file).href, source, parameters: JSON.stringify(parameters) };
    const platform = saxon.getPlatform();
    saxon.setPlatform(confined(saxon, resource, options));
    try {
      return (saxon.XPath.evaluate(TRANSFORM, null, { params }) ?? {}) as Record<string, string>;
    } finally {
      saxon.setPlatform(platform);
    }
  }

  // A trial run is the only way to have the stylesheet checked. What fails only on its dummy input does not count.
  try {
    await capturingConsole(
      () => undefined,
      () => transform('<_/>', {}),
    );
  } catch (error) {
    if (STATIC_ERROR.test(errorCode(error) ?? '')) throw new ConfigError(toError(error).message, { at });
  }

  return async ({ document: { content, file, charset }, parameters, onMessage }) => {
    const source = expandXml(content, { ...options, file, charset });
    try {
      const { output = '', ...others } = await capturingConsole(onMessage, () =>
        transform(source, Object.fromEntries(parameters)),
      );
      const [other] = Object.keys(others);
      if (other === undefined) return encodeResult(output, modules);
      throw new DataError(`xsl:result-document made ${other}, but a step has one result; use a step for each`, { at });
    } catch (error) {
      if (error instanceof GuanacoError) throw error;
      throw new DataError(toError(error).message, { at, javaClass: 'TransformerException' });
    }
  };
};
