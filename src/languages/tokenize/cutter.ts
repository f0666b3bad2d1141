import { isUint8Array } from 'node:util/types';
import { andThen } from '../../base/awaitable';
import { decodeStream } from '../../base/charset';
import { ConfigError, DataError } from '../../base/errors';
import { type PlacedPart, withPlaces } from '../../base/placed-parts';
import { Content } from '../../engine/message/content';
import type { Exchange } from '../../engine/message/exchange';
import type { Context } from '../../engine/plugin/context';
import type { Expression } from '../../engine/plugin/contracts';
import { hasExpression } from '../../model/simple-text';
import { decodeXmlStream } from '../../xml/decode';

/** Turns one text, given in pieces, into parts. Each call gives the parts that are complete by then. */
export interface Cutter<Part = string> {
  write(text: string): Part[];
  end(): Part[];
}

/** A body up to this size is cut at once, into a list. */
const CUT_AT_ONCE = 256 * 1024;
const PIECE = 60_000;
const LESS_THAN = 0x3c;

/** Joins each run of `size` parts. A part that `belongs` rejects starts a new run. */
export function grouped<Part, Group>(
  cutter: Cutter<Part>,
  size: number,
  join: (parts: Part[]) => Group,
  belongs: (part: Part, first: Part) => boolean = () => true,
): Cutter<Group> {
  let run: Part[] = [];
  const collect = (parts: Part[], isLast: boolean): Group[] => {
    const groups: Group[] = [];
    const close = (): void => {
      if (run.length > 0) groups.push(join(run));
      run = [];
    };
    for (const part of parts) {
      if (run.length > 0 && !belongs(part, run[0])) close();
      if (run.push(part) === size) close();
    }
    if (isLast) close();
    return groups;
  };
  return { write: (text) => collect(cutter.write(text), false), end: () => collect(cutter.end(), true) };
}

function* piecesOf<Whole extends string | Uint8Array>(whole: Whole): Generator<Whole> {
  for (let at = 0; at < whole.length; at += PIECE) {
    yield (typeof whole === 'string' ? whole.slice(at, at + PIECE) : whole.subarray(at, at + PIECE)) as Whole;
  }
}

/** Decodes as `exchange.text()` would: what starts like XML follows its declaration. */
async function* textsOf(exchange: Exchange, value: Content | Uint8Array): AsyncGenerator<string> {
  const content = value instanceof Content ? value : undefined;
  const source = { charset: content?.charset ?? exchange.charset, file: content?.name };
  const chunks = content
    ? (content.stream()[Symbol.asyncIterator]() as AsyncGenerator<Uint8Array>)
    : piecesOf(value as Uint8Array);
  try {
    const first = await chunks.next();
    if (first.done) return;
    const all = (async function* () {
      yield first.value;
      for await (const chunk of chunks) yield* piecesOf(chunk);
    })();
    yield* first.value[0] === LESS_THAN ? decodeXmlStream(all, source) : decodeStream(all, source);
  } finally {
    await chunks.return(undefined);
  }
}

type AnyPart = string | PlacedPart;
type Texts = AsyncIterable<string> | Iterable<string>;

function textOf(part: AnyPart): string {
  return typeof part === 'string' ? part : part.text;
}

function lazyParts(read: () => Texts, newCutter: () => Cutter<AnyPart>): AsyncIterable<string> {
  const stream = <Given>(give: (part: AnyPart) => Given): AsyncIterable<Given> => ({
    async *[Symbol.asyncIterator]() {
      const cutter = newCutter();
      for await (const text of read()) {
        for (const piece of piecesOf(text)) for (const part of cutter.write(piece)) yield give(part);
      }
      yield* cutter.end().map(give);
    },
  });
  return withPlaces(
    stream(textOf),
    stream((part) => part),
  );
}

/** The parts of a value: a list if it is small, else read and cut as they are asked for. */
export function partsOf(exchange: Exchange, value: unknown, newCutter: () => Cutter<AnyPart>): Texts {
  if (value === null || value === undefined) return [];
  const isLarge = (size = Infinity): boolean => size > CUT_AT_ONCE;
  if (value instanceof Content ? isLarge(value.size) : isUint8Array(value) && isLarge(value.length)) {
    return lazyParts(() => textsOf(exchange, value as Content | Uint8Array), newCutter);
  }
  const text = value === exchange.body ? exchange.text() : exchange.reader.text(value, exchange.charset);
  if (isLarge(text.length)) return lazyParts(() => [text], newCutter);
  const cutter = newCutter();
  const parts = cutter.write(text).concat(cutter.end());
  return typeof parts[0] === 'object' ? withPlaces(parts.map(textOf), parts) : (parts as string[]);
}

/** An option that may hold Simple. Fixed text is prepared once, at load. */
export async function dynamicOption<T>(
  written: string,
  context: Context,
  prepare: (text: string, fromMessage: boolean) => T,
): Promise<(exchange: Exchange) => T | Promise<T>> {
  if (!hasExpression(written)) {
    const fixed = prepare(written, false);
    return () => fixed;
  }
  const expression: Expression = await context.expression('simple', written);
  return (exchange) => andThen(expression(exchange), (value) => prepare(exchange.reader.text(value), true));
}

export function refusal(reason: string, fromMessage: boolean): Error {
  return fromMessage ? new DataError(reason) : new ConfigError(reason);
}

/** 0 if parts are not grouped. */
export function groupSize(text: string, fromMessage: boolean): number {
  if (text === '' && !fromMessage) return 0;
  if (/^\s*[1-9]\d*\s*$/.test(text)) return Number(text);
  throw refusal(`group must be a whole number of at least 1, not "${text}"`, fromMessage);
}
