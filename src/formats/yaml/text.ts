import {
  type Document,
  isNode,
  isSeq,
  LineCounter,
  parseAllDocuments,
  Scalar,
  type ScalarTag,
  stringify,
  visit,
} from 'yaml';
import { toError } from '../../base/errors';
import { originOf, setOrigin } from '../../base/record-origin';
import { isAsyncIterable, isPlainObject } from '../../base/values';
import type { Exchange } from '../../engine/message/exchange';
import { parseJson } from '../../engine/message/json-text';
import { PrintedNumber } from '../../engine/message/printed-number';
import type { Input } from '../input';
import { type Plain, plainData } from '../plain-data';
import { formatSettings } from '../settings';

const LEADING_ZERO = /^[+-]?0\d/;
const JSON_NUMBER = /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i;

function keepDigits(document: Document): void {
  visit(document, {
    Scalar(key, node) {
      const { value, source = '' } = node;
      if (typeof value !== 'number' && typeof value !== 'bigint') return;
      if (key === 'key' || LEADING_ZERO.test(source)) node.value = source;
      else if (JSON_NUMBER.test(source)) node.value = parseJson(source);
      else if (Number.isSafeInteger(Number(value))) node.value = Number(value);
    },
  });
}

export async function readYaml(input: Input, maxAliasCount: number): Promise<unknown> {
  const { maxYamlSize } = input.engine.settings(formatSettings);
  if (input.size > maxYamlSize) {
    throw input.error(
      `the body has ${input.size} bytes, more than the ${maxYamlSize} that are read as YAML; stream records as JSON Lines or CSV, or raise guanaco.formats.maxYamlSize`,
    );
  }
  const text = (await input.text('stream records as JSON Lines or CSV')).replace(/\r(?!\n)/g, '\n');
  const lineCounter = new LineCounter();
  const placeOf = (offset = 0): { line: number; column: number } => {
    const { line, col } = lineCounter.linePos(offset);
    return { line, column: col };
  };
  const stamp = (value: unknown, node: unknown): unknown => {
    if (!isPlainObject(value) || originOf(value) || !isNode(node)) return value;
    return setOrigin(value, { file: input.file, ...placeOf(node.range?.[0]), hasNull: true });
  };

  const documents = parseAllDocuments(text, {
    lineCounter,
    intAsBigInt: true,
    merge: true,
    prettyErrors: false,
    logLevel: 'error',
  });
  if (documents.length === 0) throw input.error('the input is empty, where YAML was expected');
  const values = documents.map((document) => {
    const [fault] = document.errors;
    if (fault) throw input.error(`this is not YAML: ${fault.message}`, placeOf(fault.pos[0]));
    const value = valueOf(document, maxAliasCount, input);
    const { contents } = document;
    if (isSeq(contents) && Array.isArray(value)) value.forEach((item, index) => stamp(item, contents.items[index]));
    return stamp(value, contents);
  });
  return values.length === 1 ? values[0] : values.filter((value) => value !== null);
}

function valueOf(document: Document, maxAliasCount: number, input: Input): unknown {
  try {
    keepDigits(document);
    return document.toJS({ maxAliasCount });
  } catch (cause) {
    const { message } = toError(cause);
    const advice = /alias count/i.test(message) ? '; if the file is sound, raise maxAliasesForCollections' : '';
    throw input.error(`the YAML cannot be read: ${message}${advice}`, { cause });
  }
}

const exactNumber: ScalarTag = {
  tag: 'tag:yaml.org,2002:float',
  default: true,
  identify: (value) => value instanceof PrintedNumber,
  // Among the tags that claim a value, those with a test come first.
  test: /(?!)/,
  resolve: (text) => text,
  stringify: ({ value }) => String(value),
};

/** The library would unbox an exact number, unless it is a node already. */
function asNodes(value: Plain): unknown {
  if (Array.isArray(value)) return value.map(asNodes);
  if (value instanceof Map) return new Map(Array.from(value, ([key, item]) => [key, asNodes(item)]));
  return value instanceof PrintedNumber ? new Scalar(value) : value;
}

/** Text such as `no` is quoted, since readers of YAML 1.1 would take it for something else. */
function yamlText(value: Plain): string {
  return stringify(asNodes(value), { compat: 'yaml-1.1', lineWidth: 0, customTags: (tags) => [exactNumber, ...tags] });
}

export async function* yamlTexts(exchange: Exchange): AsyncGenerator<string> {
  const { body } = exchange;
  if (!isAsyncIterable(body)) {
    yield yamlText(plainData(body, exchange));
    return;
  }
  let isEmpty = true;
  for await (const item of body) {
    isEmpty = false;
    yield yamlText([plainData(item, exchange)]);
  }
  if (isEmpty) yield yamlText([]);
}
