import { Readable } from 'node:stream';
import { isSet } from 'node:util/types';
import { DataError } from '../../base/errors';
import { originOf } from '../../base/record-origin';
import type { Source } from '../../dao/access/batches';
import { isRecord } from '../../dao/records/record-reader';
import { Sourced } from '../../dao/records/sourced';
import { showValue } from '../../dao/values/reading';
import { Content } from '../../engine/message/content';
import type { Exchange } from '../../engine/message/exchange';
import { parseJson } from '../../engine/message/json-text';
import { XmlNode } from '../../xml/tree';
import type { Endpoint } from './endpoint';
import type { ProducerOptions } from './options';
import { XmlBody } from './xml-body';

/** The records of one message. */
export interface Body extends Source {
  /** Whether the body is one record, rather than a list that may happen to have one. */
  readonly single: boolean;
}

/** What may stand before the first sign of XML or JSON: white space, a byte-order mark, the zero bytes of UTF-16. */
const LEADING = new Set([0x00, 0x09, 0x0a, 0x0d, 0x20, 0xef, 0xbb, 0xbf, 0xfe, 0xff]);

/** Finds the records in whatever a message holds. */
export class BodyRecords {
  readonly #xml: XmlBody;
  readonly #columns: readonly string[] | undefined;

  constructor(
    private readonly endpoint: Endpoint,
    { element, columns }: ProducerOptions,
  ) {
    this.#xml = new XmlBody(endpoint, element ?? endpoint.binding.name);
    this.#columns = columns.length > 0 ? columns : undefined;
  }

  of(exchange: Exchange): Body {
    const { body } = exchange;
    if (typeof body === 'string' || exchange.reader.isEncoded(body)) return this.#ofDocument(exchange);
    if (typeof body !== 'object' || body === null) throw this.#unusable(body === null ? 'empty' : showValue(body));
    if ('next' in body || body instanceof Readable) this.#useUp(body);
    if (Symbol.asyncIterator in body)
      return { records: body as AsyncIterable<unknown>, expand: this.#itemReader(exchange), single: false };
    if (Array.isArray(body) && body.length > 0 && body.every(isCell)) {
      if (this.#columns) return { records: [this.#ofCells(body, this.#columns)], single: true };
      throw this.#unusable('one row without column names', 'read rows by header (useMaps), or set the option columns');
    }
    const isList = Array.isArray(body) || isSet(body) || (Symbol.iterator in body && 'next' in body);
    return isList
      ? { records: body as Iterable<unknown>, expand: this.#itemReader(exchange), single: false }
      : { records: [body], single: true };
  }

  /** A generator or stream that is read again gives nothing, which would pass for success. */
  #useUp(body: object): void {
    if (!(Symbol.asyncIterator in body || Symbol.iterator in body)) return;
    const used = this.endpoint.context.service(usedStreams);
    if (used.has(body))
      throw this.#unusable('a stream that has been read already', 'give a list, or an iterable that can start again');
    used.add(body);
  }

  #ofDocument(exchange: Exchange): Body {
    const { body } = exchange;
    const file = (body instanceof Content ? body.name : undefined) ?? fileOf(exchange);
    const made = body instanceof XmlNode ? body : body instanceof Content ? body.tree?.() : undefined;
    const first = made?.documentElement ? '<' : firstSign(typeof body === 'string' ? body : exchange.bytes());
    if (first === '<') {
      const tree = made ?? exchange.tree();
      return { records: this.#xml.records(tree, file), single: this.#xml.isOneRecord(tree) };
    }
    if (first !== '{' && first !== '[') throw this.#unusable(first ? 'text that is neither XML nor JSON' : 'empty');
    const value = parseJson(exchange.text().replace(/^\ufeff/, ''));
    return { records: [value].flat().map((record) => new Sourced(record, { file }, false)), single: first === '{' };
  }

  /** Reads items that are not records yet: XML elements, and rows of cells under a header. */
  #itemReader(exchange: Exchange): Source['expand'] {
    let columns = this.#columns;
    return (item) => {
      if (item instanceof XmlNode) return this.#xml.records(item, fileOf(exchange));
      if (typeof item === 'string' && firstSign(item) === '<')
        return this.#xml.records(exchange.reader.tree(item), fileOf(exchange));
      if (!Array.isArray(item)) return undefined;
      if (columns) return [this.#ofCells(item, columns)];
      columns = item.map((cell) => String(cell ?? ''));
      if (columns.some((name) => this.endpoint.binding.codec.reader.field(name))) return [];
      throw this.#unusable(
        'rows whose first one names no property',
        'give the file a header, or set the option columns',
      );
    };
  }

  #ofCells(cells: readonly unknown[], columns: readonly string[]): Sourced {
    const record = Object.create(null) as Record<string, unknown>;
    cells.forEach((cell, index) => {
      const name = columns[index] ?? (cell === '' || cell === null ? '' : `column ${index + 1}`);
      record[name in record ? `${name} ` : name] = cell;
    });
    return new Sourced(record, originOf(cells), true);
  }

  #unusable(
    what: string,
    advice = 'it takes objects, lists and streams of them, JSON and XML; unmarshal anything else first',
  ): DataError {
    return new DataError(`${this.endpoint.context.label} cannot use the body, which is ${what}; ${advice}`, {
      javaClass: 'org.apache.camel.InvalidPayloadException',
    });
  }
}

const usedStreams = (): WeakSet<object> => new WeakSet();

function isCell(value: unknown): boolean {
  return !isRecord(value) && !Array.isArray(value);
}

function fileOf({ headers }: Exchange): string | undefined {
  const name = headers.get('CamelFileName');
  return typeof name === 'string' ? name : undefined;
}

function firstSign(content: string | Buffer): string {
  if (typeof content === 'string') return /\S/.exec(content)?.[0] ?? '';
  const byte = content.find((each) => !LEADING.has(each));
  return byte === undefined ? '' : String.fromCharCode(byte);
}
