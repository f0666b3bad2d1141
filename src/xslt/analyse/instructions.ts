import { suggest } from '../../base/suggest';
import { Scope, type XmlNode } from '../../xml/tree';
import { CONTEXT, type Expression, literal, USES_NODE } from '../../xpath/expression';
import { isBlank } from '../../xpath/runtime/strings';
import {
  checkAttributes,
  contentOf,
  fault,
  isForwardsCompatible,
  isGuarded,
  isXsl,
  keyOf,
  laterFeature,
  required,
} from '../parse/elements';
import { ATTRIBUTES, INSTRUCTIONS, LATER_ELEMENTS, XSLT_NAMESPACE } from '../parse/vocabulary';
import type { Context } from './context';
import {
  type Action,
  type Argument,
  type Binding,
  type Body,
  type Branch,
  type Definition,
  type Instruction,
  type Sort,
  typeOfDefinition,
  USES_RULE,
} from './model';
import { attributeSetsOf, listedNamespaces, literalElement, requestedName } from './result-nodes';

type Content = readonly (XmlNode | string)[];

const CHILDREN: Expression = {
  kind: 'path',
  start: CONTEXT,
  steps: [{ axis: 'child', test: { kind: 'node' }, predicates: [] }],
  type: 'nodes',
  uses: USES_NODE,
};

/** Reads instructions. Each variable is visible to those after it. */
export function readBody(parent: XmlNode, outer: Context, content: Content = contentOf(parent)): Body {
  const body: Instruction[] = [];
  let context = outer;
  for (const item of content) {
    const action: Action | undefined =
      typeof item === 'string' ? { kind: 'text', value: literal(item), unescaped: false } : readAction(item, context);
    if (!action) continue;
    body.push(Object.assign(action, { site: context.site(typeof item === 'string' ? parent : item) }));
    if ('binding' in action) context = context.withVariable(action.binding.key, action.binding.variable);
  }
  return body;
}

/** `xsl:param` and `xsl:sort` belong before all else in their parent, but the JDK takes them anywhere. */
function checkLeading(element: XmlNode, context: Context): void {
  checkAttributes(element);
  const content = contentOf(element.parent!);
  const isLeading = (item: XmlNode | string): boolean =>
    typeof item === 'string' ? isBlank(item) : isXsl(item, element.localName);
  if (content.slice(0, content.indexOf(element)).every(isLeading)) return;
  context.warnings.add(element, `<${element.qualifiedName}> should come first in <${element.parent!.qualifiedName}>`);
}

export function readDefinition(element: XmlNode, context: Context): Definition {
  const select = element.attributeNode('select');
  const content = contentOf(element);
  if (!select) return content.length === 0 ? { select: literal('') } : { body: readBody(element, context, content) };
  if (content.some((item) => typeof item !== 'string' || !isBlank(item))) {
    context.warnings.add(element, `<${element.qualifiedName}> has both select and content; the content is ignored`);
  }
  return { select: context.expression(select) };
}

/** Reads a local `xsl:variable` or `xsl:param`. */
function readBinding(element: XmlNode, context: Context): Binding {
  const key = keyOf(required(element, 'name'));
  const value = readDefinition(element, context);
  const type = element.localName === 'param' ? 'any' : typeOfDefinition(value);
  return { key, value, variable: { type, global: false, code: '' }, site: context.site(element) };
}

function readAction(element: XmlNode, context: Context): Action | undefined {
  const { uri, local } = element.name;
  if (uri === XSLT_NAMESPACE && INSTRUCTIONS.has(local)) {
    checkAttributes(element);
    return READERS[local](element, context);
  }
  if (isXsl(element, 'param') && isXsl(element.parent!, 'template')) {
    checkLeading(element, context);
    return { kind: 'parameter', binding: readBinding(element, context) };
  }
  const isExtension =
    uri !== '' && listedNamespaces(element, 'extension-element-prefixes', context.symbols).includes(uri);
  if (uri === XSLT_NAMESPACE || isExtension) return readUnknown(element, context);
  return literalElement(element, readBody(element, context), context);
}

/** An extension element, or an XSLT element that is no instruction of version 1.0. */
function readUnknown(element: XmlNode, context: Context): Action {
  const { uri, local, qualified } = element.name;
  const fallbacks = element.elements('fallback').filter((child) => isXsl(child));
  const isExpected = fallbacks.length > 0 || isGuarded(element);
  let reason = `the extension element <${qualified}> is not available`;
  if (uri === XSLT_NAMESPACE) {
    const isLater = LATER_ELEMENTS.has(local);
    if (isLater && !isExpected) throw laterFeature(element, `<${qualified}>`);
    reason = ATTRIBUTES.has(local)
      ? `<${qualified}> is not allowed here`
      : `<${qualified}> is not an instruction of XSLT 1.0${suggest(local, INSTRUCTIONS)}`;
    if (!isLater && !isForwardsCompatible(element)) throw fault(element, reason);
  }
  if (!isExpected) context.warnings.add(element, reason);
  if (fallbacks.length === 0) return { kind: 'fail', reason };
  return { kind: 'block', body: fallbacks.flatMap((fallback) => readBody(fallback, context)) };
}

function readSort(element: XmlNode, context: Context): Sort {
  context.warnings.childrenAmong(element);
  const select = element.attributeNode('select');
  const setting = (name: string, allowed: string[]): Expression => {
    const fixed = element.attribute(name)?.match(/[{:]/)
      ? undefined
      : (context.warnings.choice(element, name, allowed) ?? allowed[0]);
    return fixed === undefined ? context.optionalTemplate(element, name, '') : literal(fixed);
  };
  return {
    select: select ? context.withNewFocus().expression(select) : CONTEXT,
    dataType: setting('data-type', ['text', 'number']),
    order: setting('order', ['ascending', 'descending']),
    caseOrder: setting('case-order', ['lower-first', 'upper-first']),
    lang: context.optionalTemplate(element, 'lang', ''),
  };
}

function readArguments(elements: readonly XmlNode[], context: Context): Argument[] {
  const args = elements.map((element) => ({
    key: keyOf(required(element, 'name')),
    value: readDefinition(element, context),
    site: context.site(element),
  }));
  // As in the JDK, the last of two with one name counts.
  return [...new Map(args.map((arg) => [arg.key, arg])).values()];
}

function readBranch(element: XmlNode, context: Context): Branch {
  return {
    test: context.expression(required(element, 'test')),
    body: readBody(element, context),
    site: context.site(element),
  };
}

const READERS: Record<string, (element: XmlNode, context: Context) => Action | undefined> = {
  'apply-imports'(element, context) {
    if (element.elements('with-param').length > 0) throw laterFeature(element, 'xsl:with-param in xsl:apply-imports');
    context.warnings.childrenAmong(element);
    context.region.uses |= USES_RULE;
    return { kind: 'apply-imports' };
  },

  'apply-templates'(element, context) {
    const children = context.warnings.childrenAmong(element, 'sort', 'with-param');
    const select = element.attributeNode('select');
    const mode = context.symbols.mode(modeOf(element));
    const args = readArguments(
      children.filter((child) => child.localName === 'with-param'),
      context,
    );
    for (const { key } of args) mode.passed.add(key);
    const sorts = children.filter((child) => child.localName === 'sort').map((child) => readSort(child, context));
    return { kind: 'apply', select: select ? context.nodeSet(select) : CHILDREN, sorts, mode, args };
  },

  attribute(element, context) {
    const name = requestedName(element, context);
    const body = readBody(element, context);
    return name && { kind: 'attribute', name, body };
  },

  'call-template'(element, context) {
    const name = required(element, 'name');
    const { templates } = context.symbols;
    const template = templates.get(keyOf(name));
    if (!template)
      throw fault(name, `there is no template named ${name.value}${suggest(name.value, templates.keys())}`);
    context.region.callees.add(template.region);
    return {
      kind: 'call',
      template,
      args: readArguments(context.warnings.childrenAmong(element, 'with-param'), context),
    };
  },

  choose(element, context) {
    const children = context.warnings.childrenAmong(element, 'when', 'otherwise');
    const otherwise = children.at(-1)?.localName === 'otherwise' ? children.pop() : undefined;
    if (children.length === 0 || children.some((child) => child.localName !== 'when')) {
      throw fault(element, `<${element.qualifiedName}> needs one or more xsl:when, and then at most one xsl:otherwise`);
    }
    const branches = children.map((child) => readBranch(child, context));
    return { kind: 'choose', branches, otherwise: otherwise ? readBody(otherwise, context) : [] };
  },

  comment: (element, context) => ({ kind: 'comment', body: readBody(element, context) }),

  copy: (element, context) => ({
    kind: 'copy',
    sets: attributeSetsOf(element.attributeNode('use-attribute-sets'), context),
    body: readBody(element, context),
  }),

  'copy-of'(element, context) {
    context.warnings.childrenAmong(element);
    const select = context.expression(required(element, 'select'));
    return ['node', 'nodes', 'any'].includes(select.type)
      ? { kind: 'copy-of', select }
      : { kind: 'text', value: select, unescaped: false };
  },

  element(element, context) {
    const name = requestedName(element, context);
    const sets = attributeSetsOf(element.attributeNode('use-attribute-sets'), context);
    const body = readBody(element, context);
    if (!name) return { kind: 'block', body: body.filter(({ kind }) => kind !== 'attribute') };
    return { kind: 'element', name, namespaces: Scope.EMPTY, body: [...sets, ...body] };
  },

  fallback: () => undefined,

  'for-each'(element, context) {
    const select = context.nodeSet(required(element, 'select'), true);
    const content = contentOf(element);
    const sorts = content.filter((item) => isXsl(item, 'sort'));
    for (const sort of sorts) checkLeading(sort, context);
    const inner = context.withNewFocus();
    const body = readBody(
      element,
      inner,
      content.filter((item) => !isXsl(item, 'sort')),
    );
    return {
      kind: 'for-each',
      select,
      sorts: sorts.map((sort) => readSort(sort, context)),
      region: inner.region,
      body,
    };
  },

  if: (element, context) => ({ kind: 'choose', branches: [readBranch(element, context)], otherwise: [] }),

  message: (element, context) => ({
    kind: 'message',
    body: readBody(element, context),
    terminates: context.warnings.flag(element, 'terminate') ?? false,
  }),

  number(element, context) {
    context.warnings.childrenAmong(element);
    const [value, count, from] = ['value', 'count', 'from'].map((name) => element.attributeNode(name));
    return {
      kind: 'number',
      value: value && context.expression(value),
      level: context.warnings.choice(element, 'level', ['single', 'multiple', 'any']) ?? 'single',
      count: count && context.patterns(count),
      from: from && context.patterns(from),
      format: ['format', 'letter-value', 'grouping-separator', 'grouping-size'].map((name) =>
        context.optionalTemplate(element, name, ''),
      ),
    };
  },

  'processing-instruction': (element, context) => ({
    kind: 'instruction',
    name: context.valueTemplate(required(element, 'name')),
    body: readBody(element, context),
  }),

  text(element, context) {
    const child = element.element();
    if (child) throw fault(child, `<${element.qualifiedName}> may hold only text, but holds <${child.qualifiedName}>`);
    return {
      kind: 'text',
      value: literal(element.text),
      unescaped: context.warnings.flag(element, 'disable-output-escaping') ?? false,
    };
  },

  'value-of'(element, context) {
    if (!element.attributeNode('select') && element.firstChild)
      throw laterFeature(element, 'xsl:value-of with content');
    context.warnings.childrenAmong(element);
    const value = context.expression(required(element, 'select'));
    return { kind: 'text', value, unescaped: context.warnings.flag(element, 'disable-output-escaping') ?? false };
  },

  variable: (element, context) => ({ kind: 'variable', binding: readBinding(element, context) }),
};

/** The key of the mode of a template or of `xsl:apply-templates`. */
export function modeOf(element: XmlNode): string {
  const mode = element.attributeNode('mode');
  if (!mode?.value) return '';
  if (/#(?:all|current|default|unnamed)|\S\s+\S/.test(mode.value)) throw laterFeature(mode, `mode="${mode.value}"`);
  return keyOf(mode);
}
