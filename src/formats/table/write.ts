// Turns a body into the rows of a table.
import { isDate } from 'node:util/types';
import { isAsyncIterable } from '../../base/values';
import { describeValue } from '../../engine/message/convert';
import { Exchange } from '../../engine/message/exchange';
import { entriesOf, isList, itemsIn, plainData, type Scalar, unwritable } from '../plain-data';
import { type TableOptions, usesMaps } from './options';

export type Cell = Scalar | Date;

export interface OutputRow {
  readonly cells: readonly Cell[];
  readonly isHeader: boolean;
  /** The names of the columns, as far as they are known. */
  readonly names: readonly string[];
}

function isRecord(value: unknown, { reader }: Exchange): value is object {
  if (typeof value !== 'object' || value === null) return false;
  return !(isList(value) || isDate(value) || value instanceof Number || reader.isEncoded(value));
}

function cellOf(value: unknown, column: string | number, exchange: Exchange): Cell {
  if (typeof value === 'string' || (isDate(value) && !Number.isNaN(value.getTime()))) return value;
  const plain = plainData(value, exchange);
  if (!(plain instanceof Map || Array.isArray(plain))) return plain;
  throw unwritable(
    `the column ${column} holds ${describeValue(value)}, which does not fit in a cell; choose the columns with header`,
  );
}

function rowsIn(exchange: Exchange): Iterable<unknown> | AsyncIterable<unknown> {
  const { body } = exchange;
  if (isAsyncIterable(body)) return body;
  if (!isList(body) && !isRecord(body, exchange))
    throw unwritable('a table is written from objects or lists, but the body is text or bytes; unmarshal it first');
  const items = Array.from(itemsIn(body) as Iterable<unknown>, (item) => (item instanceof Exchange ? item.body : item));
  const isOneRow = items.length > 0 && !items.some((item) => isList(item) || isRecord(item, exchange));
  return isOneRow ? [items] : items;
}

function namesOf(records: readonly unknown[], exchange: Exchange): string[] {
  const names = new Set<string>();
  for (const record of records) if (isRecord(record, exchange)) for (const [name] of entriesOf(record)) names.add(name);
  return [...names];
}

/** Objects go under the columns that `header` chooses; else under all the names of a list, or the first of a stream. */
export async function* outputRows(exchange: Exchange, options: TableOptions): AsyncGenerator<OutputRow> {
  const rows = rowsIn(exchange);
  const isChosen = options.header.length > 0;
  const wantsHeader = (isChosen || usesMaps(options)) && !options.skipHeaderRecord;
  let names = isChosen ? options.header : undefined;
  if (names && wantsHeader) yield { cells: names, names, isHeader: true };
  for await (const row of rows) {
    if (!isRecord(row, exchange)) {
      const cells = Array.from(isList(row) ? row : [row], (value, index) => cellOf(value, index + 1, exchange));
      yield { cells, names: names ?? [], isHeader: false };
      continue;
    }
    if (!names) {
      names = namesOf(Array.isArray(rows) ? rows : [row], exchange);
      if (wantsHeader) yield { cells: names, names, isHeader: true };
    }
    yield { cells: cellsOf(row, names, isChosen, exchange), names, isHeader: false };
  }
}

function cellsOf(record: object, names: readonly string[], isChosen: boolean, exchange: Exchange): Cell[] {
  const values = new Map(entriesOf(record));
  const cells = names.map((name) => cellOf(values.get(name), name, exchange));
  const found = names.filter((name) => values.delete(name)).length;
  if (values.size === 0 || (isChosen && found > 0)) return cells;
  const others = [...values.keys()].join(', ');
  throw unwritable(
    isChosen
      ? `a record has none of the columns in header, but ${others}`
      : `a record has ${others}, which the first one lacked; list the columns in header`,
  );
}
