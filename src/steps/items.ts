import { isMap } from 'node:util/types';
import { isAsyncIterable, isPlainObject } from '../base/values';
import type { Exchange } from '../engine/message/exchange';
import { MessageHeaders } from '../engine/message/headers';
import { plainText } from '../engine/message/text-of';

export type Items = Iterable<unknown> | AsyncIterable<unknown>;

/** An entry of a map, with the properties that Java's has. */
class Entry {
  constructor(
    readonly key: unknown,
    readonly value: unknown,
  ) {}

  toString(): string {
    return `${plainText(this.key)}=${plainText(this.value)}`;
  }
}

/** As Java's scanner cuts it: no empty item comes of a delimiter at the very start or end. */
function cut(text: string, delimiter: string): string[] {
  const items = text.split(delimiter);
  if (items.at(-1) === '') items.pop();
  if (items[0] === '') items.shift();
  return items;
}

/**
 * The items that a value stands for: those of a list or stream, the entries of a map, or the pieces of a text.
 * Anything else is one item. The delimiter `false` leaves text whole, and `single` leaves everything whole.
 */
export function itemsOf(value: unknown, delimiter: string, { reader }: Exchange): Items {
  if (value === null || value === undefined) return [];
  if (delimiter === 'single') return [value];
  if (typeof value === 'string') return delimiter === 'false' ? [value] : cut(value, delimiter);
  if (typeof value !== 'object' || reader.isEncoded(value)) return [value];
  if (isMap(value) || value instanceof MessageHeaders) return Array.from(value, ([key, item]) => new Entry(key, item));
  if (isAsyncIterable(value) || Symbol.iterator in value) return value as Items;
  return isPlainObject(value) ? Object.entries(value).map(([key, item]) => new Entry(key, item)) : [value];
}

export async function listOf(items: Items): Promise<unknown[]> {
  if (!isAsyncIterable(items)) return [...items];
  const list: unknown[] = [];
  for await (const item of items) list.push(item);
  return list;
}
