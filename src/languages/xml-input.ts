// How the XML steps and languages see the values of a message.
import { Content } from '../engine/message/content';
import type { Exchange } from '../engine/message/exchange';
import { javaDouble } from '../engine/message/printed-number';
import { xmlOptions } from '../engine/message/xml-options';
import type { EngineContext } from '../engine/plugin/context';
import { documentOf } from '../xml/fragment';
import type { XmlOptions } from '../xml/options';
import { DOCUMENT, ELEMENT, XmlNode } from '../xml/tree';

/** The engine's XML options, with the name and the charset of this value. */
export function xmlOptionsFor(engine: EngineContext, exchange: Exchange, value: unknown): XmlOptions {
  const content = value instanceof Content ? value : undefined;
  // In this order V8 makes the object several times as fast.
  return { file: content?.name, charset: content?.charset ?? exchange.charset, ...engine.service(xmlOptions) };
}

/** A value as a document. An element, such as a part of a split, becomes the root of one. */
export function documentIn(exchange: Exchange, value: unknown): XmlNode {
  const only: unknown = Array.isArray(value) && value.length === 1 && value[0] instanceof XmlNode ? value[0] : value;
  const node = only === exchange.body ? exchange.tree() : exchange.reader.tree(only, exchange.charset);
  if (node.kind === DOCUMENT) return node;
  return node.kind === ELEMENT ? documentOf(node) : exchange.reader.tree(node.value);
}

export type PlainValue = string | number | boolean;

export function isNodes(value: unknown): value is XmlNode | XmlNode[] {
  return value instanceof XmlNode || (Array.isArray(value) && value.every((item) => item instanceof XmlNode));
}

/** A header or property as the value of an XPath variable: nodes stay nodes, and other objects become their text. */
export function variableValue(exchange: Exchange, value: unknown): PlainValue | XmlNode | XmlNode[] {
  if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') return value;
  // As a number, a decimal would lose its trailing zeros, or digits.
  if (value instanceof Number)
    return String(javaDouble(value.valueOf())) === String(value) ? value.valueOf() : String(value);
  if (isNodes(value)) return Array.isArray(value) ? Array.from(value) : value;
  return exchange.reader.text(value, exchange.charset);
}
