import fs from 'node:fs';
import { ConfigError, DataError, GuanacoError, toError } from '../../../base/errors';
import { expandXml } from '../../../xml/expand';
import { referencedFile, unreadable } from '../../xml-workers/resource-files';
import type { Library, Modules } from '../engine';
import { capturingConsole } from './console';
import { encodeResult, stylesheetOptions } from './modules';

/** The library asks for a module by its `href` alone, without saying which file holds the reference. */
function filesByHref({ references }: Modules, stylesheet: string): Map<string, string> {
  const files = new Map(references.map(({ href, file }) => [href, file]));
  const clash = references.find(({ href, file }) => files.get(href) !== file);
  if (!clash) return files;
  throw new ConfigError(`href="${clash.href}" means two files, which xslt-processor cannot tell apart`, {
    at: { file: stylesheet },
  });
}

export const xsltProcessorEngine: Library = async (resource, modules, options) => {
  const { Xslt, XmlParser } = await import('xslt-processor');
  const expandFile = (file: string): string =>
    expandXml(modules.texts.get(file) ?? fs.readFileSync(file), stylesheetOptions(resource, options, file));
  const main = expandFile(resource.file);
  const included = new Map([...filesByHref(modules, resource.file)].map(([href, file]) => [href, expandFile(file)]));

  return async ({ document: { content, file, charset }, parameters, onMessage }) => {
    const parser = new XmlParser();
    const input = parser.xmlParse(expandXml(content, { ...options, file, charset }));
    // The library goes on without a document that it cannot load.
    let unloaded: Error | undefined;
    const processor = new Xslt({
      cData: true,
      escape: true,
      selfClosingTags: true,
      parameters: Array.from(parameters, ([name, value]) => ({ name, value })),
      fetchFunction: (href) => Promise.resolve(included.get(href) ?? Promise.reject(new DataError(unreadable(href)))),
      documentLoader(href) {
        try {
          const found = referencedFile(href, resource.file, resource);
          if (found === undefined) throw new DataError(unreadable(href));
          return parser.xmlParse(expandFile(found));
        } catch (error) {
          unloaded ??= toError(error);
          return null;
        }
      },
    });
    try {
      const text = await capturingConsole(onMessage, () => processor.xsltProcess(input, parser.xmlParse(main)));
      if (unloaded) throw unloaded;
      return encodeResult(text, modules);
    } catch (error) {
      if (error instanceof GuanacoError) throw error;
      throw new DataError(toError(error).message, { at: { file: resource.file }, javaClass: 'TransformerException' });
    }
  };
};
