import { isMap } from 'node:util/types';
import { ConfigError, DataError } from '../../base/errors';
import { suggest } from '../../base/suggest';
import { isAsyncIterable, isPlainObject } from '../../base/values';
import { asText } from '../../engine/message/convert';
import type { Exchange } from '../../engine/message/exchange';
import type { Context } from '../../engine/plugin/context';
import type { Expression } from '../../engine/plugin/contracts';
import { jsonText, parseJson } from '../../engine/message/json-text';
import { withResultType } from '../result-type';
import { combined, decoded, inOrder, isNull } from '../simple/closures';
import { functionEnd, opening } from '../simple/scan';
import { compileSource } from '../source';
import { withRoot } from './dialect';
import type { JsonPathOptions } from './index';
import { Query } from './query';

const FLAGS = ['SUPPRESS_EXCEPTIONS', 'DEFAULT_PATH_LEAF_TO_NULL', 'ALWAYS_RETURN_LIST'];
const COLLECTION = /(List|Set|Collection|Iterable|Iterator|Object)(\[\])?$/;

/** The path with a numbered slot in place of each `${...}`, and those functions. */
function withSlots(text: string): { path: string; functions: string[] } {
  const functions: string[] = [];
  let path = '';
  for (let at = 0; at < text.length;) {
    const end = opening(text, at) ? functionEnd(text, at) : at + 1;
    path += end === at + 1 ? text[at] : `\uE000${functions.push(text.slice(at, end)) - 1}\uE001`;
    at = end;
  }
  if (path.startsWith('\uE000'))
    throw new ConfigError('a whole JSONPath cannot come from a message; write $.${...} for one name');
  return { path, functions };
}

function documentOf(input: unknown, exchange: Exchange): unknown {
  const value = decoded(input, exchange);
  if (typeof value === 'string') return parseJson(value);
  if (isAsyncIterable(value)) throw new DataError('jsonpath cannot read a stream of records; split it first');
  return isMap(value) || (!isPlainObject(value) && !Array.isArray(value)) ? parseJson(jsonText(value)) : value;
}

function asStrings(value: unknown): unknown {
  const text = (item: unknown): unknown => (typeof item === 'string' || isNull(item) ? item : jsonText(item));
  return Array.isArray(value) ? value.map(text) : text(value);
}

export async function compileJsonPath(options: JsonPathOptions, context: Context): Promise<Expression> {
  const { expression, resultType, option: flags } = options;
  const unknown = flags.find((flag) => !FLAGS.includes(flag));
  if (unknown) throw new ConfigError(`the option ${unknown} is not supported${suggest(unknown, FLAGS)}`);
  const lenient = options.suppressExceptions || flags.some((flag) => flag !== 'ALWAYS_RETURN_LIST');
  const unpacks = options.unpackArray || (resultType !== undefined && !COLLECTION.test(resultType));
  const { path, functions } = options.allowSimple ? withSlots(expression) : { path: expression, functions: [] };
  const query = new Query(withRoot(path.trim(), options.allowEasyPredicate));
  const wraps = query.definite && flags.includes('ALWAYS_RETURN_LIST');
  const read = compileSource(options.source, context);

  const select = combined(
    await inOrder(functions, (text) => context.expression('simple', text)),
    (values, exchange) => {
      const input = read(exchange);
      const slots = values.map((value) => (Array.isArray(value) ? value : asText(value, exchange)));
      const found = isNull(input) ? undefined : query.evaluate(documentOf(input, exchange), slots);
      if (found === undefined && !lenient)
        throw new DataError(`nothing is at ${expression}; set suppressExceptions if that may happen`, {
          javaClass: 'com.jayway.jsonpath.PathNotFoundException',
        });
      const all = wraps ? [found ?? null] : (found ?? null);
      const result = options.writeAsString ? asStrings(all) : all;
      return unpacks && Array.isArray(result) && result.length === 1 ? (result[0] as unknown) : result;
    },
  );
  return withResultType(select, resultType, context);
}
