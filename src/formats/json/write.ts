import { isAsyncIterable } from '../../base/values';
import type { Exchange } from '../../engine/message/exchange';
import { jsonText } from '../../engine/message/json-text';
import { included, isList, itemsIn, type Plain, plainData } from '../plain-data';

interface Style {
  readonly prettyPrint: boolean;
  readonly include: string;
}

/** In Jackson's layout, which is what Camel's users have seen. */
function indented(value: Plain, margin = ''): string {
  if (Array.isArray(value))
    return value.length === 0 ? '[ ]' : `[ ${value.map((item) => indented(item, margin)).join(', ')} ]`;
  if (!(value instanceof Map)) return jsonText(value);
  const inner = `${margin}  `;
  const members = Array.from(value, ([key, item]) => `${inner}${JSON.stringify(key)} : ${indented(item, inner)}`);
  return members.length === 0 ? '{ }' : `{\n${members.join(',\n')}\n${margin}}`;
}

function textOf(value: unknown, exchange: Exchange, { prettyPrint, include }: Style): string {
  const plain = included(plainData(value, exchange), include);
  return prettyPrint ? indented(plain) : jsonText(plain);
}

export async function* jsonTexts(exchange: Exchange, style: Style): AsyncGenerator<string> {
  const { body } = exchange;
  if (!isAsyncIterable(body) && !isList(body)) {
    yield textOf(body, exchange, style);
    return;
  }
  const space = style.prettyPrint ? ' ' : '';
  let before = '[';
  for await (const item of body) {
    yield before + space + textOf(item, exchange, style);
    before = ',';
  }
  yield `${before === '[' ? before : ''}${space}]`;
}

export async function* jsonLineTexts(exchange: Exchange, include: string): AsyncGenerator<string> {
  for await (const item of itemsIn(exchange.body)) yield `${textOf(item, exchange, { prettyPrint: false, include })}\n`;
}
