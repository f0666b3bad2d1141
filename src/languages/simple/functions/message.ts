import os from 'node:os';
import { threadId } from 'node:worker_threads';
import { ConfigError, DataError } from '../../../base/errors';
import { asText, converterFor } from '../../../engine/message/convert';
import type { Exchange } from '../../../engine/message/exchange';
import { variableReader } from '../../../engine/message/variables';
import type { Context } from '../../../engine/plugin/context';
import type { Expression } from '../../../engine/plugin/contracts';
import { isFixed, isNull, mapped } from '../closures';
import type { Compiler, FunctionFamily } from '../compiler';
import { javaTypes } from '../java-types';
import { navigate } from '../navigation/path';
import { argumentsOf, insideQuotes, outline } from '../scan';

type Reader = (exchange: Exchange, name: string) => unknown;

const WORDS: Readonly<Record<string, (exchange: Exchange, context: Context) => unknown>> = {
  body: ({ body }) => body,
  bodyOneLine: (exchange) => (isNull(exchange.body) ? null : exchange.text().replace(/\r?\n/g, '')),
  bodyType: ({ body }) => (isNull(body) ? null : javaTypes(body)[0]),
  originalBody: ({ original }) => original?.body ?? null,
  headers: ({ headers }) => headers.copy(),
  variables: ({ variables }) => new Map(variables),
  exchangeProperties: ({ properties }) => new Map(properties),
  exception: ({ exception }) => exception ?? null,
  exchange: (exchange) => exchange,
  id: ({ id }) => id,
  exchangeId: ({ id }) => id,
  messageTimestamp: ({ headers }) => headers.get('CamelMessageTimestamp') ?? headers.get('CamelFileLastModified') ?? 0,
  routeId: ({ routeId }) => routeId ?? null,
  fromRouteId: ({ fromRouteId }) => fromRouteId ?? null,
  stepId: ({ properties }) => properties.get('CamelStepId') ?? null,
  camelId: (_, { name }) => name,
  camelContext: (_, { name }) => ({ name }),
  threadName: () => (threadId === 0 ? 'main' : `worker-${threadId}`),
  threadId: () => threadId,
  hostname: () => os.hostname(),
  null: () => null,
};

export const MESSAGE_FUNCTIONS = [
  ...Object.keys(WORDS),
  ...'header exchangeProperty variable bodyAs mandatoryBodyAs headerAs variableAs exchangePropertyAs'.split(' '),
];

function readerOf(kind: string, context: Context): Reader {
  if (kind.startsWith('header')) return (exchange, name) => exchange.header(name);
  return kind.startsWith('variable') ? variableReader(context) : (exchange, name) => exchange.properties.get(name);
}

async function lookUp(read: Reader, written: string, compiler: Compiler): Promise<Expression> {
  if (written === '') throw new ConfigError('a name is missing');
  const name = await compiler.template(insideQuotes(written) ?? written);
  if (!isFixed(name)) return mapped(name, (value, exchange) => read(exchange, asText(value, exchange)) ?? null);
  const known = String(name.fixed);
  return (exchange) => read(exchange, known) ?? null;
}

/** `.x`, `:x` or `[x]`, and a path after it. `a.b` is the value of that whole name if there is one, else `b` of `a`. */
async function namedValue(read: Reader, rest: string, compiler: Compiler): Promise<Expression> {
  if (rest.startsWith('[')) {
    const close = outline(rest).indexOf(']');
    if (close < 0) throw new ConfigError('the [ is not closed');
    return navigate(await lookUp(read, rest.slice(1, close), compiler), rest.slice(close + 1), compiler);
  }
  const text = rest.slice(1);
  const end = outline(text).search(/\??\.|\[/);
  if (end < 0) return lookUp(read, text, compiler);
  const byPath = await navigate(await lookUp(read, text.slice(0, end), compiler), text.slice(end), compiler);
  if (outline(text).includes('(')) return byPath;
  return mapped(await lookUp(read, text, compiler), (value, exchange) => value ?? byPath(exchange));
}

function mandatoryBody({ body }: Exchange): unknown {
  if (isNull(body))
    throw new DataError('the message has no body', { javaClass: 'org.apache.camel.InvalidPayloadException' });
  return body;
}

/** `bodyAs(String)`, `headerAs(x, Integer)` and their kin. */
async function converted(kind: string, rest: string, compiler: Compiler): Promise<Expression> {
  const close = outline(rest).indexOf(')');
  const list = argumentsOf(rest.slice(1, close));
  const isBody = /body/i.test(kind);
  if (close < 0 || list.length !== (isBody ? 1 : 2))
    throw new ConfigError(`write ${kind}As(${isBody ? '' : 'name, '}String)`);
  const type = list.at(-1)!;
  const convert = await converterFor(insideQuotes(type) ?? type, compiler.context);
  const body: Expression = kind === 'body' ? (exchange) => exchange.body : mandatoryBody;
  const source = isBody ? body : await lookUp(readerOf(kind, compiler.context), list[0], compiler);
  return navigate(mapped(source, convert), rest.slice(close + 1), compiler);
}

/** The body, headers, properties, variables and identity of the message. */
export const messageFunctions: FunctionFamily = (written, compiler) => {
  const { context } = compiler;
  const text = written.replace(/^in\.(?=body|header)/, '');
  const [, word, rest] = /^(\w*)(.*)$/s.exec(text)!;
  if (word === 'out') throw new ConfigError('there is no out message; use ${body} and ${header.name}');
  const kind = /^(body|mandatoryBody|header|exchangeProperty|variable)As$/.exec(word)?.[1];
  if (kind && rest.startsWith('(')) return converted(kind, rest, compiler);
  const isCount = /^(headers|variables)\.(size|length)(\(\))?$|^(headers|variables)\.\w+\(/.test(text);
  if (!isCount && /^(headers?|exchangeProperty|property|variables?)$/.test(word) && /^[.:[]/.test(rest))
    return namedValue(readerOf(word, context), rest, compiler);
  if (!Object.hasOwn(WORDS, word) || !/^($|\??\.|\[)/.test(rest)) return undefined;
  const read = WORDS[word];
  return navigate((exchange) => read(exchange, context), rest, compiler);
};
