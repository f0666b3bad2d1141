// XPath 1.0 straight from its definitions, with no care for speed. Each term has its text and its meaning.
import { ATTRIBUTE, COMMENT, ELEMENT, NAMESPACE, namespaceNodes, TEXT, type XmlNode } from '../../src/xml/tree';

export type Value = string | number | boolean | XmlNode[];
export type Context = { node: XmlNode; position: number; size: number; variables: Record<string, Value> };
export type Term = { text: string; value: (context: Context) => Value };
export type Step = { axis: string; test: string; predicates: Term[] };

export function allNodes(node: XmlNode): XmlNode[] {
  return [node, ...namespaceNodes(node), ...node.attributes(), ...node.children().flatMap(allNodes)];
}

const isAside = (node: XmlNode) => node.kind === ATTRIBUTE || node.kind === NAMESPACE;
const isAbove = (a: XmlNode, b: XmlNode): boolean => b.parent !== null && (b.parent === a || isAbove(a, b.parent));
const areSiblings = (a: XmlNode, b: XmlNode) => a.parent === b.parent && !isAside(a) && !isAside(b);

/** Whether `to` is on the axis of `from`. `side` is its place in document order, less that of `from`. */
export const AXES: Record<string, (from: XmlNode, to: XmlNode, side: number) => boolean> = {
  self: (from, to) => from === to,
  child: (from, to) => to.parent === from && !isAside(to),
  attribute: (from, to) => to.parent === from && to.kind === ATTRIBUTE,
  namespace: (from, to) => to.parent === from && to.kind === NAMESPACE,
  parent: (from, to) => from.parent === to,
  ancestor: (from, to) => isAbove(to, from),
  'ancestor-or-self': (from, to) => from === to || isAbove(to, from),
  descendant: (from, to) => isAbove(from, to) && !isAside(to),
  'descendant-or-self': (from, to) => from === to || (isAbove(from, to) && !isAside(to)),
  'following-sibling': (from, to, side) => side > 0 && areSiblings(from, to),
  'preceding-sibling': (from, to, side) => side < 0 && areSiblings(from, to),
  following: (from, to, side) => side > 0 && !isAbove(from, to) && !isAside(to),
  preceding: (from, to, side) => side < 0 && !isAbove(to, from) && !isAside(to),
};

function passes({ axis, test }: Step, node: XmlNode) {
  if (test.endsWith('()')) return test === 'node()' || node.kind === (test === 'text()' ? TEXT : COMMENT);
  if (node.kind !== (axis === 'attribute' ? ATTRIBUTE : axis === 'namespace' ? NAMESPACE : ELEMENT)) return false;
  return test === '*' || (test === 'p:*' ? node.namespaceUri === 'urn:p' : node.qualifiedName === test);
}

export function string(value: Value): string {
  if (Array.isArray(value)) return value[0]?.text ?? '';
  if (typeof value !== 'number' || !Number.isFinite(value) || value === 0) return String(value);
  return value.toLocaleString('en', { useGrouping: false, maximumSignificantDigits: 21 });
}

export function number(value: Value): number {
  if (typeof value === 'number' || typeof value === 'boolean') return Number(value);
  return /^\s*-?(\d+\.?\d*|\.\d+)\s*$/.test(string(value)) ? Number(string(value)) : NaN;
}

export const boolean = (value: Value) => (Array.isArray(value) ? value.length > 0 : Boolean(value));

export function compare(operator: string, a: Value, b: Value): boolean {
  if (Array.isArray(a)) {
    return typeof b === 'boolean'
      ? compare(operator, boolean(a), b)
      : a.some((node) => compare(operator, node.text, b));
  }
  if (Array.isArray(b)) {
    return typeof a === 'boolean'
      ? compare(operator, a, boolean(b))
      : b.some((node) => compare(operator, a, node.text));
  }
  const [x, y] = [number(a), number(b)];
  if (!operator.endsWith('=') || /[<>]/.test(operator))
    return { '<': x < y, '<=': x <= y, '>': x > y, '>=': x >= y }[operator]!;
  const types = [typeof a, typeof b];
  const equal = types.includes('boolean') ? boolean(a) === boolean(b) : types.includes('number') ? x === y : a === b;
  return equal === (operator === '=');
}

export function filter(nodes: XmlNode[], predicates: Term[], outer: Context) {
  return predicates.reduce(
    (candidates, predicate) =>
      candidates.filter((node, i) => {
        const value = predicate.value({ ...outer, node, position: i + 1, size: candidates.length });
        return typeof value === 'number' ? value === i + 1 : boolean(value);
      }),
    nodes,
  );
}

const orders = new WeakMap<XmlNode, XmlNode[]>();

function orderOf({ node: { tree } }: Context) {
  if (!orders.has(tree.root)) orders.set(tree.root, allNodes(tree.root));
  return orders.get(tree.root)!;
}

export function ordered(nodes: XmlNode[], context: Context) {
  return orderOf(context).filter((node) => nodes.includes(node));
}

export function follow(contexts: XmlNode[], step: Step, context: Context) {
  const all = orderOf(context);
  const reached = contexts.flatMap((from) => {
    const place = all.indexOf(from);
    const nodes = all.filter((to, i) => AXES[step.axis](from, to, i - place) && passes(step, to));
    return filter(/^(ancestor|preceding)/.test(step.axis) ? nodes.reverse() : nodes, step.predicates, context);
  });
  return ordered(reached, context);
}

const first = (nodes: Value) => (nodes as XmlNode[])[0];

/** By name: the kinds of the arguments (`n` for a node-set), and the meaning. */
export const FUNCTIONS: Record<string, [string, (...args: Value[]) => Value]> = {
  count: ['n', (nodes) => (nodes as XmlNode[]).length],
  sum: ['n', (nodes) => (nodes as XmlNode[]).reduce((sum, node) => sum + number(node.text), 0)],
  name: ['n', (nodes) => first(nodes)?.qualifiedName ?? ''],
  'local-name': ['n', (nodes) => first(nodes)?.localName ?? ''],
  string: ['a', string],
  number: ['a', number],
  boolean: ['a', boolean],
  not: ['a', (value) => !boolean(value)],
  floor: ['a', (value) => Math.floor(number(value))],
  round: ['a', (value) => Math.round(number(value))],
  concat: ['aa', (a, b) => string(a) + string(b)],
  contains: ['aa', (a, b) => string(a).includes(string(b))],
  'starts-with': ['aa', (a, b) => string(a).startsWith(string(b))],
  'string-length': ['a', (value) => [...string(value)].length],
  'normalize-space': ['a', (value) => string(value).trim().replace(/\s+/g, ' ')],
  substring: [
    'aaa',
    (text, start, length) => {
      const from = Math.round(number(start));
      return [...string(text)].filter((_, i) => i + 1 >= from && i + 1 < from + Math.round(number(length))).join('');
    },
  ],
  translate: [
    'aaa',
    (text, from, to) => {
      const [sources, targets] = [[...string(from)], [...string(to)]];
      return [...string(text)].map((c) => (sources.includes(c) ? (targets[sources.indexOf(c)] ?? '') : c)).join('');
    },
  ],
};
