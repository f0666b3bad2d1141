import type { XmlNode } from '../../xml/tree';
import type { Comparison } from '../syntax';
import { isNodes, type NodeSet, textToNumber, toBoolean, toNumber, toText, type Value } from './values';

/** The operator that gives the same answer with the operands swapped. */
export const MIRRORED: Record<Comparison, Comparison> = {
  '=': '=',
  '!=': '!=',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

function compareNumbers(operator: Comparison, a: number, b: number): boolean {
  switch (operator) {
    case '=':
      return a === b;
    case '!=':
      return a !== b;
    case '<':
      return a < b;
    case '<=':
      return a <= b;
    case '>':
      return a > b;
    case '>=':
      return a >= b;
  }
}

/** Compares values whose types were not known before the run. */
export function compare(operator: Comparison, a: Value, b: Value): boolean {
  if (typeof a === 'number' && typeof b === 'number') return compareNumbers(operator, a, b);
  if (typeof a === 'string' && typeof b === 'string' && operator === '=') return a === b;
  return compareMixed(operator, a, b);
}

/** Compares a node-set of at most one node with any value. */
export function compareNode(operator: Comparison, node: XmlNode | null, value: Value): boolean {
  if (typeof value === 'boolean') return compareNumbers(operator, +(node !== null), +value);
  return node !== null && compare(operator, node.text, value);
}

export function nodeHasText(node: XmlNode | null, text: string): boolean {
  return node !== null && node.text === text;
}

function compareMixed(operator: Comparison, a: Value, b: Value): boolean {
  const equality = operator === '=' || operator === '!=';
  if (typeof a === 'boolean' || typeof b === 'boolean') {
    const convert = (value: Value): number =>
      equality || typeof value === 'object' ? +toBoolean(value) : toNumber(value);
    return compareNumbers(operator, convert(a), convert(b));
  }
  if (isNodes(a)) return isNodes(b) ? compareSets(operator, a, b) : compareEach(operator, a, b);
  if (isNodes(b)) return compareEach(MIRRORED[operator], b, a);
  if (!equality || typeof a === 'number' || typeof b === 'number')
    return compareNumbers(operator, toNumber(a), toNumber(b));
  return (toText(a) === toText(b)) === (operator === '=');
}

function compareEach(operator: Comparison, nodes: NodeSet, value: Value): boolean {
  if (typeof value === 'number' || (operator !== '=' && operator !== '!=')) {
    const number = toNumber(value);
    for (const node of nodes) if (compareNumbers(operator, textToNumber(node.text), number)) return true;
  } else {
    const text = toText(value);
    for (const node of nodes) if ((node.text === text) === (operator === '=')) return true;
  }
  return false;
}

/** Takes time in proportion to the sum of the sizes, not their product. */
function compareSets(operator: Comparison, a: NodeSet, b: NodeSet): boolean {
  if (a.length < b.length) return compareSets(MIRRORED[operator], b, a);
  if (b.length <= 1) return b.length === 1 && compareEach(operator, a, b[0].text);
  if (operator === '!=') return compareEach(operator, a, b[0].text) || compareEach(operator, b, a[0].text);
  if (operator === '=') {
    const texts = new Set(b.map((node) => node.text));
    return a.some((node) => texts.has(node.text));
  }
  const numbers = b.map((node) => textToNumber(node.text)).filter((number) => !Number.isNaN(number));
  const easiest = operator === '<' || operator === '<=' ? Math.max : Math.min;
  if (numbers.length === 0) return false;
  const bound = numbers.reduce((best, number) => easiest(best, number));
  return compareEach(operator, a, bound);
}

/** A predicate of unknown type: a number is a position. */
export function predicateHolds(value: Value, position: number): boolean {
  return typeof value === 'number' ? value === position : toBoolean(value);
}

/** No position above this can pass `[$value]`. */
export function indexLimit(value: Value): number {
  return typeof value === 'number' ? value : Infinity;
}

/** No position above this can be equal to or less than the value. */
export function positionLimit(value: Value): number {
  return typeof value === 'boolean' || (isNodes(value) && value.length > 1) ? Infinity : toNumber(value);
}
