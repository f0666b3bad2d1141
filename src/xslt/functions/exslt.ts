import { compareOrder } from '../../xml/tree';
import { USES_LOCALS, USES_NODE, type XPathFunction } from '../../xpath/expression';
import { calling } from '../../xpath/functions';
import { includesNode } from '../../xpath/runtime/node-sets';
import { Fragment, isNodes, type NodeSet, textToNumber, toText, type Value } from '../../xpath/runtime/values';
import { tokenize } from './exslt-strings';

type Library = Record<string, XPathFunction>;

function nodeSet(value: Value): NodeSet {
  if (isNodes(value)) return value;
  return value instanceof Fragment ? [value.root] : new Fragment(toText(value)).root.children();
}

function objectType(value: Value): string {
  if (isNodes(value)) return 'node-set';
  return value instanceof Fragment ? 'RTF' : typeof value;
}

export function exsltCommon(): Library {
  return { 'node-set': calling(nodeSet, ['any'], 'nodes'), 'object-type': calling(objectType, ['any'], 'string') };
}

/** NaN if there is no node, or one that is no number. */
function extreme(nodes: NodeSet, pick: (a: number, b: number) => number): number {
  return nodes.length === 0 ? NaN : nodes.map((node) => textToNumber(node.text)).reduce((a, b) => pick(a, b));
}

function nodesAtExtreme(nodes: NodeSet, pick: (a: number, b: number) => number): NodeSet {
  const best = extreme(nodes, pick);
  return nodes.filter((node) => textToNumber(node.text) === best);
}

// SQRRT2 is EXSLT's own spelling.
const CONSTANTS = new Map(
  Object.entries({
    PI: Math.PI,
    E: Math.E,
    SQRRT2: Math.SQRT2,
    SQRT2: Math.SQRT2,
    LN2: Math.LN2,
    LN10: Math.LN10,
    LOG2E: Math.LOG2E,
    SQRT1_2: Math.SQRT1_2,
  }),
);

/** As in the JDK, the precision counts characters, and the rest is cut off. */
function constant(name: string, precision: number): number {
  const value = CONSTANTS.get(name);
  return value === undefined || !(precision >= 1) ? NaN : Number(String(value).slice(0, precision));
}

export function exsltMath(): Library {
  const ofOneNumber = (['abs', 'sqrt', 'log', 'exp', 'sin', 'cos', 'tan', 'asin', 'acos', 'atan'] as const).map(
    (name) => [name, calling((number: number) => Math[name](number), ['number'], 'number')] as const,
  );
  return {
    ...Object.fromEntries(ofOneNumber),
    min: calling((nodes: NodeSet) => extreme(nodes, Math.min), ['nodes'], 'number'),
    max: calling((nodes: NodeSet) => extreme(nodes, Math.max), ['nodes'], 'number'),
    lowest: calling((nodes: NodeSet) => nodesAtExtreme(nodes, Math.min), ['nodes'], 'nodes'),
    highest: calling((nodes: NodeSet) => nodesAtExtreme(nodes, Math.max), ['nodes'], 'nodes'),
    power: calling(Math.pow, ['number', 'number'], 'number'),
    atan2: calling(Math.atan2, ['number', 'number'], 'number'),
    constant: calling(constant, ['string', 'number'], 'number'),
    random: calling(Math.random, [], 'number', { uses: USES_LOCALS | USES_NODE }),
  };
}

function distinct(nodes: NodeSet): NodeSet {
  const seen = new Set<string>();
  return nodes.filter(({ text }) => !seen.has(text) && seen.add(text));
}

/** The nodes on one side of the first of `marks`, which must be among them. */
function beside(nodes: NodeSet, marks: NodeSet, side: number): NodeSet {
  if (marks.length === 0) return nodes;
  return includesNode(nodes, marks[0]) ? nodes.filter((node) => compareOrder(node, marks[0]) * side > 0) : [];
}

function ofTwoSets(run: (a: NodeSet, b: NodeSet) => unknown, returns: 'nodes' | 'boolean' = 'nodes'): XPathFunction {
  return calling(run, ['nodes', 'nodes'], returns);
}

export function exsltSets(): Library {
  return {
    difference: ofTwoSets((a, b) => a.filter((node) => !includesNode(b, node))),
    intersection: ofTwoSets((a, b) => a.filter((node) => includesNode(b, node))),
    'has-same-node': ofTwoSets((a, b) => a.some((node) => includesNode(b, node)), 'boolean'),
    leading: ofTwoSets((a, b) => beside(a, b, -1)),
    trailing: ofTwoSets((a, b) => beside(a, b, 1)),
    distinct: calling(distinct, ['nodes'], 'nodes'),
  };
}

/** Xalan's older names for the same things. */
export function xalanFunctions(): Library {
  const { difference, intersection, distinct } = exsltSets();
  return {
    difference,
    intersection,
    distinct,
    nodeset: exsltCommon()['node-set'],
    hasSameNodes: ofTwoSets((a, b) => a.length === b.length && a.every((node, i) => node === b[i]), 'boolean'),
    tokenize: calling(
      (text: string, delimiters?: string) => tokenize(text, delimiters).flatMap((token) => token.children()),
      ['string', 'string'],
      'nodes',
      { required: 1 },
    ),
  };
}
