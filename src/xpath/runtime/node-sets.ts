import { compareOrder, type Tree, type XmlNode } from '../../xml/tree';
import { type NodeSet, textToNumber, toText, type Value, isNodes } from './values';

export const NO_NODES: NodeSet = [];

export function setOfNode(node: XmlNode | null): NodeSet {
  return node === null ? NO_NODES : [node];
}

export function firstOf(nodes: NodeSet): XmlNode | null {
  return nodes.length === 0 ? null : nodes[0];
}

/** The node at a position that counts from 1. */
export function nodeAt(nodes: NodeSet, position: number): XmlNode | null {
  return position >= 1 && position <= nodes.length && Number.isInteger(position) ? nodes[position - 1] : null;
}

/** Orders and de-duplicates nodes in place. Nodes that are in order already, or in reverse, cost one pass. */
export function inDocumentOrder(nodes: XmlNode[]): NodeSet {
  let rising = 0;
  let falling = 0;
  for (let i = 1; i < nodes.length; i++) {
    const order = compareOrder(nodes[i - 1], nodes[i]);
    if (order < 0) rising++;
    else if (order > 0) falling++;
  }
  if (rising >= nodes.length - 1) return nodes;
  if (falling === nodes.length - 1) return nodes.reverse();
  if (falling > 0) nodes.sort(compareOrder);
  return nodes.filter((node, i) => i === 0 || node !== nodes[i - 1]);
}

export function union(a: NodeSet, b: NodeSet): NodeSet {
  if (a.length === 0) return b;
  if (b.length === 0) return a;
  const merged: XmlNode[] = [];
  let i = 0;
  let j = 0;
  while (i < a.length && j < b.length) {
    const order = compareOrder(a[i], b[j]);
    merged.push(order <= 0 ? a[i++] : b[j]);
    if (order >= 0) j++;
  }
  while (i < a.length) merged.push(a[i++]);
  while (j < b.length) merged.push(b[j++]);
  return merged;
}

/** Whether a node is in a node-set, by binary search. */
export function includesNode(nodes: NodeSet, node: XmlNode): boolean {
  let low = 0;
  let high = nodes.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    const order = compareOrder(nodes[middle], node);
    if (order === 0) return true;
    if (order < 0) low = middle + 1;
    else high = middle;
  }
  return false;
}

/** The size of the union, without making it: grouping asks this of one node and a large group. */
export function unionSize(a: NodeSet, b: NodeSet): number {
  if (a.length > b.length) return unionSize(b, a);
  let size = b.length;
  for (const node of a) if (!includesNode(b, node)) size++;
  return size;
}

export function sumOf(nodes: NodeSet): number {
  let sum = 0;
  for (const node of nodes) sum += textToNumber(node.text);
  return sum;
}

/** The last node of each document: all that precedes any of the nodes precedes one of these. */
export function lastOfEachTree(nodes: NodeSet): NodeSet {
  return nodes.filter((node, i) => node.tree !== nodes[i + 1]?.tree);
}

/** The `id()` function. */
export function elementsById({ ids }: Tree, value: Value): NodeSet {
  if (ids === undefined) return NO_NODES;
  const text = isNodes(value) ? value.map((node) => node.text).join(' ') : toText(value);
  return inDocumentOrder(text.split(/[ \t\r\n]+/).flatMap((id) => ids.get(id) ?? []));
}
