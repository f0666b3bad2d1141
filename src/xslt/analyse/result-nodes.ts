import { GuanacoError } from '../../base/errors';
import { suggest } from '../../base/suggest';
import { QName, Scope, type XmlNode } from '../../xml/tree';
import { literalText } from '../../xpath/expression';
import {
  ancestorsAndSelf,
  checkAttributes,
  fault,
  keyOf,
  required,
  standardAttribute,
  wordsOf,
} from '../parse/elements';
import { XSLT_NAMESPACE } from '../parse/vocabulary';
import { resultName } from '../runtime/names';
import type { Context } from './context';
import type { Action, Body, ComputedName, Instruction } from './model';
import type { Symbols } from './symbols';

/** The namespaces that this element and its ancestors list in `extension-element-prefixes` or `exclude-result-prefixes`. */
export function listedNamespaces(element: XmlNode, listName: string, { warnings }: Symbols): string[] {
  return ancestorsAndSelf(element).flatMap((at) => {
    const list = standardAttribute(at, listName);
    return wordsOf(list).flatMap((word) => {
      if (word === '#all') return at.scope.bindings().map(({ uri }) => uri);
      const uri = at.scope.lookup(word === '#default' ? '' : word);
      if (uri === undefined) warnings.add(list!, `the prefix ${word} is not declared`);
      return uri ?? [];
    });
  });
}

export function attributeSetsOf(list: XmlNode | undefined, context: Context): Instruction[] {
  const { attributeSets } = context.symbols;
  return wordsOf(list).map((word) => {
    const set = attributeSets.get(keyOf(list!, word));
    if (!set) throw fault(list!, `there is no attribute set ${word}${suggest(word, attributeSets.keys())}`);
    context.region.callees.add(set.region);
    return { kind: 'attribute-set', set, site: context.site(list!) };
  });
}

export function literalElement(element: XmlNode, content: Body, context: Context): Action {
  const { symbols } = context;
  checkAttributes(element, (attribute, problem) => symbols.warnings.add(attribute, problem));
  const name = aliased(element.name, symbols);
  const attributes = element.attributes().flatMap((attribute): Instruction[] => {
    if (attribute.namespaceUri === XSLT_NAMESPACE) return [];
    const site = context.site(attribute);
    const body: Body = [{ kind: 'text', value: context.valueTemplate(attribute), unescaped: false, site }];
    return [{ kind: 'attribute', name: aliased(attribute.name, symbols), body, site }];
  });
  const sets = attributeSetsOf(element.attributeNode('use-attribute-sets', XSLT_NAMESPACE), context);
  return {
    kind: 'element',
    name,
    namespaces: literalScope(element, name, symbols),
    body: [...sets, ...attributes, ...content],
  };
}

function aliased(name: QName, { aliases }: Symbols): QName {
  const alias = aliases.get(name.uri);
  return alias ? new QName(alias.uri, alias.prefix, name.local) : name;
}

/** The namespace nodes that a literal result element copies to the result. */
function literalScope(element: XmlNode, name: QName, symbols: Symbols): Scope {
  const { aliases, literalScopes } = symbols;
  const excluded = [
    XSLT_NAMESPACE,
    ...listedNamespaces(element, 'exclude-result-prefixes', symbols),
    ...listedNamespaces(element, 'extension-element-prefixes', symbols),
  ];
  const bindings = element.scope
    .bindings()
    .filter(({ uri }) => !excluded.includes(uri))
    .map((binding) => aliases.get(binding.uri) ?? binding)
    .filter(({ prefix, uri }) => uri !== '' && (prefix !== name.prefix || uri === name.uri));
  const key = JSON.stringify(bindings.map(({ prefix, uri }) => [prefix, uri]));
  let scope = literalScopes.get(key);
  if (!scope) {
    scope = bindings.reduce<Scope>((outer, { prefix, uri }) => outer.bind(prefix, uri), Scope.EMPTY);
    literalScopes.set(key, scope);
  }
  return scope;
}

/** The name that `xsl:element` or `xsl:attribute` asks for. A fixed name that is not valid gives a warning and nothing. */
export function requestedName(element: XmlNode, context: Context): QName | ComputedName | undefined {
  const { scope } = element;
  const name = context.valueTemplate(required(element, 'name'));
  const namespaceAttribute = element.attributeNode('namespace');
  const namespace = namespaceAttribute && context.valueTemplate(namespaceAttribute);
  const [written, uri] = [literalText(name), literalText(namespace)];
  if (written === undefined || (namespace && uri === undefined)) return { name, namespace, scope };
  try {
    return resultName(element.localName === 'element', scope, written, uri);
  } catch (error) {
    if (!(error instanceof GuanacoError)) throw error;
    context.warnings.add(element, `${error.reason}; the ${element.localName} is left out`);
    return undefined;
  }
}
