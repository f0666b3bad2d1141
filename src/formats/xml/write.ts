import { isAsyncIterable } from '../../base/values';
import { describeValue } from '../../engine/message/convert';
import type { Exchange } from '../../engine/message/exchange';
import { included, isList, type Plain, plainData, unwritable } from '../plain-data';
import { escapeXml, NOT_XML } from './escape';
import { TEXT_KEY } from './read';

interface Style {
  readonly rootName: string;
  readonly itemName: string;
  readonly prettyPrint: boolean;
  readonly include: string;
}

const NAME = /^[\p{Lu}\p{Ll}\p{Lo}_][\p{L}\p{M}\d_.-]*$/u;

export function isElementName(name: string): boolean {
  return NAME.test(name) && !/[ªµº]/.test(name);
}

function textOf(value: Plain): string {
  if (value instanceof Map || Array.isArray(value)) throw unwritable('the property with no name must hold text');
  const text = value?.toString() ?? '';
  if (text.search(NOT_XML) >= 0)
    throw unwritable(`${describeValue(text)} has a control character, which XML cannot hold`);
  return escapeXml(text);
}

/** @param margin What goes before each tag: a line break and indentation, or nothing. */
function element(name: string, value: Plain, margin: string, style: Style): string {
  if (!isElementName(name))
    throw unwritable(`${describeValue(name)} cannot be the name of an XML element; rename the property`);
  if (value === null) return `${margin}<${name}/>`;
  if (!(value instanceof Map || Array.isArray(value))) return `${margin}<${name}>${textOf(value)}</${name}>`;
  const members = value instanceof Map ? value : new Map([[style.itemName, value]]);
  const closing = members.has(TEXT_KEY) ? '' : margin;
  const inner = closing && `${closing}  `;
  let content = '';
  for (const [key, member] of members) {
    if (key === TEXT_KEY) content += textOf(member);
    else for (const item of Array.isArray(member) ? member : [member]) content += element(key, item, inner, style);
  }
  return content === '' ? `${margin}<${name}/>` : `${margin}<${name}>${content}${closing}</${name}>`;
}

export async function* xmlTexts(exchange: Exchange, style: Style): AsyncGenerator<string> {
  const { body } = exchange;
  const { rootName, itemName, prettyPrint, include } = style;
  const margin = prettyPrint ? '\n' : '';
  const plain = (value: unknown): Plain => included(plainData(value, exchange), include);
  if (!isAsyncIterable(body) && !isList(body)) {
    yield element(rootName, plain(body), margin, style).trimStart() + margin;
    return;
  }
  yield `<${rootName}>`;
  for await (const item of body) yield element(itemName, plain(item), margin && `${margin}  `, style);
  yield `${margin}</${rootName}>${margin}`;
}
