import path from 'node:path';
import { XmlCache } from '../../xml/cache';
import { DEFAULT_LIMITS, type XmlOptions } from '../../xml/options';
import type { EngineContext } from '../plugin/context';
import { defineSettings } from '../plugin/definitions';
import { option } from '../plugin/options';

/** How long a cached DTD is trusted before its file is looked at again, in milliseconds. */
export const DTD_RECHECK = 100;

export const xmlSettings = defineSettings({
  name: 'xml',
  doc: 'How incoming XML documents are read and transformed.',
  options: {
    dtdFolders: option.list('The only folders that DTDs and external entities are read from.').default('dtd'),
    catalogs: option.list('OASIS catalogs, consulted before the `catalog.xml` of each DTD folder.'),
    dtdRecheck: option
      .duration('How long a parsed DTD is used before its file is looked at again.')
      .default(DTD_RECHECK),
    maxSize: option
      .size('The largest document, or record of a stream, that is parsed.')
      .default(DEFAULT_LIMITS.maxSize),
    maxNodes: option.integer('The most nodes in one document.', { min: 1 }).default(DEFAULT_LIMITS.maxNodes),
    maxDepth: option.integer('The most elements inside each other.', { min: 1 }).default(DEFAULT_LIMITS.maxDepth),
    maxEntityExpansion: option
      .integer('The characters that entities and defaults may add, beyond ten for each character read.', { min: 0 })
      .default(DEFAULT_LIMITS.maxEntityExpansion),
    maxRecursion: option
      .integer('The most levels of tail recursion in a stylesheet.', { min: 1 })
      .default(DEFAULT_LIMITS.maxRecursion),
    maxResultSize: option
      .size('The largest result, or variable, that a stylesheet may make.')
      .default(DEFAULT_LIMITS.maxResultSize),
  },
});

/** What every parse of a message in this engine starts from. */
export function xmlOptions(engine: EngineContext): XmlOptions {
  const { dtdFolders, catalogs, dtdRecheck, ...limits } = engine.settings(xmlSettings);
  const absolute = (name: string): string => path.resolve(engine.folder, name);
  return {
    dtdRoots: dtdFolders.map(absolute),
    catalogs: catalogs.map(absolute),
    limits,
    cache: new XmlCache(dtdRecheck),
  };
}
