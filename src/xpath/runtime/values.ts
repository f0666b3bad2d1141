import { DataError } from '../../base/errors';
import { TreeBuilder, type XmlNode } from '../../xml/tree';

/** In document order, without duplicates, and never changed once made. */
export type NodeSet = readonly XmlNode[];
export type Value = string | number | boolean | NodeSet | Fragment;

/** XSLT's result tree fragment. One that holds only text has no tree until someone asks for it. */
export class Fragment {
  declare private content: string | XmlNode;

  constructor(content: string | XmlNode) {
    this.content = content;
  }

  get text(): string {
    return typeof this.content === 'string' ? this.content : this.content.text;
  }

  get isBareText(): boolean {
    return typeof this.content === 'string';
  }

  get root(): XmlNode {
    if (typeof this.content !== 'string') return this.content;
    const builder = new TreeBuilder();
    builder.text(this.content);
    return (this.content = builder.finish());
  }
}

export const FRAGMENT_IS_NO_NODE_SET = 'a result tree fragment; convert it with exsl:node-set()';

export function isNodes(value: Value): value is NodeSet {
  return Array.isArray(value);
}

export function textFragment(text: string): Fragment {
  return new Fragment(text);
}

export function toNodes(value: Value): NodeSet {
  if (isNodes(value)) return value;
  const found =
    value instanceof Fragment ? FRAGMENT_IS_NO_NODE_SET : `the ${typeof value} "${toText(value).slice(0, 60)}"`;
  throw new DataError(`expected a node-set but found ${found}`);
}

export function toText(value: Value): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') return numberToText(value);
  if (typeof value === 'boolean') return value ? 'true' : 'false';
  if (isNodes(value)) return value.length === 0 ? '' : value[0].text;
  return value.text;
}

export function toNumber(value: Value): number {
  if (typeof value === 'number') return value;
  return typeof value === 'boolean' ? +value : textToNumber(toText(value));
}

export function toBoolean(value: Value): boolean {
  if (typeof value !== 'object') return !!value;
  return !isNodes(value) || value.length > 0;
}

export function textOfNode(node: XmlNode | null): string {
  return node === null ? '' : node.text;
}

const NUMBER = /^[ \t\r\n]*-?(?:\d+(?:\.\d*)?|\.\d+)[ \t\r\n]*$/;
const EXACT_DIGITS = 15;

export function textToNumber(text: string): number {
  const length = text.length;
  if (length === 0 || length > EXACT_DIGITS) return NUMBER.test(text) ? Number(text) : NaN;
  // Both the digits and the power of ten are exact, so their quotient is the nearest double.
  let digits = 0;
  let scale = 0;
  for (let i = 0; i < length; i++) {
    const code = text.charCodeAt(i);
    if (code >= 0x30 && code <= 0x39) {
      digits = digits * 10 + (code - 0x30);
      scale *= 10;
    } else if (code === 0x2e && scale === 0 && length > 1) scale = 1;
    else return code < 0x30 && NUMBER.test(text) ? Number(text) : NaN;
  }
  return scale === 0 ? digits : digits / scale;
}

/** As JavaScript writes a number, but never with an exponent. */
export function numberToText(number: number): string {
  const size = Math.abs(number);
  if (!(size >= 1e21 || size < 1e-6) || size === 0 || size === Infinity) return `${number}`;
  const [mantissa, power] = size.toExponential().split('e');
  const digits = mantissa.replace('.', '');
  const plain = size < 1 ? `0.${'0'.repeat(-Number(power) - 1)}${digits}` : digits.padEnd(Number(power) + 1, '0');
  return number < 0 ? `-${plain}` : plain;
}
