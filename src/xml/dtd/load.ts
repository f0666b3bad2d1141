import type { Position } from '../../base/position';
import type { Stamp, XmlCache } from '../cache';
import { advance } from '../lines';
import { limitsOf, type XmlOptions } from '../options';
import { parseDoctype } from './doctype';
import { Expansion } from './expansion';
import { DtdLocator, locationKey } from './locator';
import { Dtd } from './model';
import { type DtdContext, parseSubset } from './parser';

/**
 * The declarations of a DOCTYPE: its internal subset, then the DTD that it names.
 * `text` is what stands between `<!DOCTYPE` and the `>`, whose place `end` gives.
 */
export function loadDtd(text: string, end: () => Position, options: XmlOptions, cache: XmlCache): Dtd {
  return cache.doctypes.get(`${locationKey(options, options.file)}\0${options.externalDtd}\0${text}`, (stamps) => {
    // A copy, because a slice would keep the whole document alive for as long as the cache.
    const copy = structuredClone(text);
    const { id, internalSubset } = parseDoctype(copy);
    const context = contextFor(options, cache, stamps);
    if (internalSubset !== undefined) {
      context.expansion.credit(internalSubset.length);
      parseSubset(internalSubset, subsetStart(copy, internalSubset, end()), undefined, context);
    }
    if (id === undefined || options.externalDtd === 'ignore') return context.dtd;

    const file = context.locator.find(id, options.file, 'DTD');
    // Parameter entities in the internal subset can change what the file declares. Nothing else can.
    if (context.dtd.parameterEntities.size > 0) return parseFile(file, context);
    const make = (own: Stamp[]): Dtd => parseFile(file, contextFor(options, cache, own));
    const external = cache.dtdFiles.get(locationKey(options, file) + file, make, stamps);
    if (internalSubset === undefined) return external;
    context.dtd.addAll(external);
    return context.dtd;
  });
}

type Context = DtdContext & { readonly locator: DtdLocator };

function contextFor(options: XmlOptions, cache: XmlCache, stamps: Stamp[]): Context {
  const locator = new DtdLocator(options, cache, stamps);
  const expansion = new Expansion(limitsOf(options).maxEntityExpansion);
  return { dtd: new Dtd(), expansion, locator, readEntity: (entity) => locator.readEntity(entity, '%', expansion) };
}

function parseFile(file: string, context: Context): Dtd {
  parseSubset(context.locator.read(file, context.expansion).text, { file }, file, context);
  return context.dtd;
}

/** Counts back from the DOCTYPE's end. One of several lines is taken to start at the left margin. */
function subsetStart(text: string, subset: string, end: Position): Position {
  const breaks = text.split('\n').length - 1;
  const column = breaks === 0 ? end.column! - text.length : '<!DOCTYPE'.length + 1;
  return advance({ file: end.file, line: end.line! - breaks, column }, text, 0, text.lastIndexOf(']') - subset.length);
}
