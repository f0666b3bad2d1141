import { DataError } from '../../base/errors';
import { suggest } from '../../base/suggest';
import { expandedName, type Scope, splitQName, type Tree, type XmlNode } from '../../xml/tree';
import { type CallSite, literalText, USES_LOCALS, USES_TREE, type XPathFunction } from '../../xpath/expression';
import { quote } from '../../xpath/generate/program';
import { inDocumentOrder } from '../../xpath/runtime/node-sets';
import { isNodes, type NodeSet, toText, type Value } from '../../xpath/runtime/values';
import type { Symbols } from '../analyse/symbols';
import { isGuarded, located } from '../parse/elements';
import { INSTRUCTIONS, XSLT_NAMESPACE } from '../parse/vocabulary';
import { DecimalFormatter } from '../runtime/decimal-format';
import { DEFAULT_SYMBOLS, type DecimalSymbols, parsePicture } from '../runtime/decimal-picture';
import type { Transformation } from '../runtime/transformation';

/** Where in the stylesheet a function is called. */
export interface Caller {
  readonly symbols: Symbols;
  readonly attribute: XmlNode;
}

/** The namespace and local part of a name that is given as a string. */
export function resolveName(
  scope: Scope,
  written: string,
  useDefault = false,
): { uri: string; local: string; key: string } {
  const [prefix, local] = splitQName(written.trim()) ?? [];
  if (prefix === undefined || local === undefined) throw new DataError(`"${written}" is not a valid name`);
  const uri = prefix === '' && !useDefault ? '' : scope.lookup(prefix);
  if (uri === undefined) throw new DataError(`the prefix of the name ${written} is not declared`);
  return { uri, local, key: expandedName(uri, local) };
}

/** Code for what a name stands for. A literal name is looked up, and if need be refused, at load. */
export function lookUp(
  { attribute }: Caller,
  { generator, focus, args }: CallSite,
  index: number,
  find: (written: string) => unknown,
): string {
  const written = literalText(args[index]);
  if (written === undefined || (isGuarded(attribute.parent!) && !succeeds(() => find(written)))) {
    return generator.program.call(find, generator.string(args[index], focus));
  }
  const found = located(attribute, () => find(written));
  return typeof found === 'string' ? quote(found) : generator.program.link(found);
}

function succeeds(attempt: () => unknown): boolean {
  try {
    attempt();
    return true;
  } catch (error) {
    if (error instanceof DataError) return false;
    throw error;
  }
}

function key(caller: Caller): XPathFunction {
  const { keys } = caller.symbols;
  const find = (written: string): string => {
    const { key } = resolveName(caller.attribute.scope, written);
    if (!keys.has(key)) throw new DataError(`there is no key named ${written}${suggest(written, keys.keys())}`);
    return key;
  };
  const generate = (site: CallSite): string => {
    const { generator, focus, args } = site;
    const index = `r.keyIndex(${lookUp(caller, site, 0, find)},${focus.node}.tree)`;
    return args[1].type === 'node'
      ? `${index}.findByNode(${generator.first(args[1], focus)})`
      : `${index}.find(${generator.value(args[1], focus)})`;
  };
  return { parameters: ['string', 'any'], returns: 'nodes', uses: USES_TREE, generate };
}

function formatNumber(caller: Caller): XPathFunction {
  const { decimalFormats } = caller.symbols;
  const find = (written: string): DecimalSymbols => {
    const symbols = decimalFormats.get(resolveName(caller.attribute.scope, written).key);
    if (!symbols) throw new DataError(`there is no decimal format named ${written}`);
    return symbols;
  };
  const generate = (site: CallSite): string => {
    const { generator, focus, args } = site;
    const unnamed = decimalFormats.get('') ?? DEFAULT_SYMBOLS;
    const symbols = args.length > 2 ? lookUp(caller, site, 2, find) : generator.program.link(unnamed);
    const picture = literalText(args[1]);
    if (picture !== undefined && args.length === 2) located(caller.attribute, () => parsePicture(picture, unnamed));
    const formatter = generator.program.link(new DecimalFormatter());
    return `${formatter}.format(${generator.number(args[0], focus)},${generator.string(args[1], focus)},${symbols})`;
  };
  return { parameters: ['number', 'string', 'string'], required: 2, returns: 'string', generate };
}

/** The `document()` function. A fragment identifier names an element by its ID. */
function documents(run: Transformation, stylesheet: string, references: Value, baseNode?: XmlNode | null): NodeSet {
  const open = (reference: string, from: XmlNode | null | undefined): XmlNode[] => {
    const [href, id] = reference.trim().split('#') as [string, string?];
    const root =
      href === '' && from && from.base === undefined ? from.tree.root : run.document(href, from?.base ?? stylesheet);
    const node = id ? root.tree.ids?.get(id) : root;
    return node ? [node] : [];
  };
  if (baseNode === null) return [];
  if (!isNodes(references)) return open(toText(references), baseNode);
  return inDocumentOrder(references.flatMap((node) => open(node.text, baseNode ?? node)));
}

function unparsedEntityUri({ unparsedEntities }: Tree, name: string): string {
  return unparsedEntities?.get(name) ?? '';
}

const PROPERTIES = new Map<string, Value>([
  ['version', '1.0'],
  ['vendor', 'Guanaco'],
  ['vendor-url', ''],
]);

/** Declares a function of one name that is given as a string. */
export function askingAbout(
  caller: Caller,
  returns: 'boolean' | 'string',
  answer: (written: string) => Value,
): XPathFunction {
  return { parameters: ['string'], returns, generate: (site) => lookUp(caller, site, 0, answer) };
}

/** The functions that XSLT adds to XPath, but for `function-available()`, which belongs to the library as a whole. */
export const XSLT_FUNCTIONS: ReadonlyMap<string, (caller: Caller) => XPathFunction> = new Map(
  Object.entries<(caller: Caller) => XPathFunction>({
    key,
    'format-number': formatNumber,
    current: () => ({ parameters: [], returns: 'node', uses: USES_LOCALS, generate: ({ focus }) => focus.current }),
    document: ({ attribute }) => ({
      parameters: ['any', 'node'],
      required: 1,
      returns: 'nodes',
      generate: ({ generator, codes }) => generator.program.call(documents, 'r', quote(attribute.base!), ...codes()),
    }),
    'unparsed-entity-uri': () => ({
      parameters: ['string'],
      returns: 'string',
      uses: USES_TREE,
      generate: ({ generator, focus, codes }) =>
        generator.program.call(unparsedEntityUri, `${focus.node}.tree`, ...codes()),
    }),
    'generate-id': () => ({
      parameters: ['node'],
      returns: 'string',
      defaultsToContext: true,
      identifiesNode: true,
      generate: ({ codes }) => `r.idOf(${codes()[0]})`,
    }),
    'system-property': (caller) =>
      askingAbout(caller, 'string', (written) => {
        const { uri, local } = resolveName(caller.attribute.scope, written);
        return (uri === XSLT_NAMESPACE ? PROPERTIES.get(local) : undefined) ?? '';
      }),
    'element-available': (caller) =>
      askingAbout(caller, 'boolean', (written) => {
        const { uri, local } = resolveName(caller.attribute.scope, written, true);
        return uri === XSLT_NAMESPACE && INSTRUCTIONS.has(local);
      }),
  }),
);
