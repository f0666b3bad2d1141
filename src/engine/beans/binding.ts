import { Readable } from 'node:stream';
import { andThen, type Awaitable, isPromise } from '../../base/awaitable';
import { ConfigError } from '../../base/errors';
import { suggest } from '../../base/suggest';
import type { Exchange } from '../message/exchange';
import { spool } from '../message/spool';
import type { Context } from '../plugin/context';
import type { Expression, Processor } from '../plugin/contracts';
import { parameterNames, splitArguments } from './parameters';

type Method = (...values: unknown[]) => unknown;

/** What a parameter is given because of its name. */
const BY_NAME: Readonly<Record<string, Expression>> = {
  exchange: (exchange) => exchange,
  headers: (exchange) => headersOf(exchange),
  properties: (exchange) => Object.fromEntries(exchange.properties),
  exception: (exchange) => exchange.exception,
  error: (exchange) => exchange.exception,
  text: (exchange) => exchange.text(),
  bytes: (exchange) => exchange.bytes(),
  buffer: (exchange) => exchange.bytes(),
  stream: (exchange) => exchange.stream(),
  body: (exchange) => plainBody(exchange),
};

/** What the other parameters are given, in order. */
const BY_POSITION = ['body', 'headers', 'exchange'];

const LIFECYCLE_METHODS = /^(constructor|toString|toJSON|init|start|stop|close|destroy|_.*|(set|get|is)[A-Z].*)$/;

/** A file, bytes or a document as text; anything else as it is. */
function plainBody(exchange: Exchange): unknown {
  return exchange.reader.isEncoded(exchange.body) ? exchange.text() : exchange.body;
}

/** The headers as a plain object to read and write, whose names ignore case. */
function headersOf({ headers }: Exchange): Record<string, unknown> {
  return new Proxy(headers.toJSON(), {
    get: (target, name): unknown =>
      typeof name === 'string' && headers.has(name) ? headers.get(name) : Reflect.get(target, name),
    has: (_, name) => typeof name === 'string' && headers.has(name),
    set: (target, name, value) => Boolean(headers.set(String(name), value)) && Reflect.set(target, name, value),
    deleteProperty: (target, name) => (headers.delete(String(name)), Reflect.deleteProperty(target, name)),
  });
}

/** The bean and its prototypes, without the one that all objects have. */
function ownersOf(bean: object): object[] {
  const parent = Object.getPrototypeOf(bean) as object | null;
  return parent === null || Object.hasOwn(parent, 'hasOwnProperty') ? [bean] : [bean, ...ownersOf(parent)];
}

function methodsOf(bean: object): string[] {
  const names = new Set<string>();
  for (const owner of ownersOf(bean)) {
    for (const name of Object.getOwnPropertyNames(owner)) {
      const { value, get } = Object.getOwnPropertyDescriptor(owner, name) as { value?: unknown; get?: unknown };
      // A compiled module's exports are getters on the object itself.
      if (typeof (get && owner === bean ? (bean as Record<string, unknown>)[name] : value) === 'function')
        names.add(name);
    }
  }
  return [...names].filter((name) => name !== 'constructor');
}

/** The method that the route names; else `process`; else the bean's only method. */
function chooseMethod(bean: unknown, wanted: string | undefined, label: string): { name: string; method: Method } {
  if (typeof bean === 'function' && (wanted === undefined || !(wanted in bean)))
    return { name: '', method: bean as Method };
  if (bean === null || (typeof bean !== 'object' && typeof bean !== 'function')) {
    throw new ConfigError(`${label} is a plain value and has no methods`);
  }
  const all = methodsOf(bean);
  const likely = all.length === 1 ? all : all.filter((name) => !LIFECYCLE_METHODS.test(name));
  const name = wanted ?? (all.includes('process') ? 'process' : likely.length === 1 ? likely[0] : undefined);
  if (name === undefined) {
    const found =
      likely.length === 0
        ? 'no method to call'
        : `several methods (${likely.join(', ')}); name one with the option method`;
    throw new ConfigError(`${label} has ${found}`);
  }
  const method = all.includes(name) ? (bean as Record<string, Method>)[name] : undefined;
  if (!method)
    throw new ConfigError(`${label} has no method ${name}${suggest(name, all)}`, {
      javaClass: 'MethodNotFoundException',
    });
  return { name, method };
}

/** An argument written in the route; `undefined` for `*` and for a Java type, which leave the parameter to its name. */
async function compileArgument(text: string, context: Context): Promise<Expression | undefined> {
  if (text === '*' || /^[\w.]*[A-Z]\w*(\[\])?(\.class)?$|^(byte\[\]|int|long|boolean|double)(\.class)?$/.test(text))
    return undefined;
  const quoted = /^(['"])(.*)\1$/s.exec(text)?.[2];
  if (quoted !== undefined) return quoted.includes('${') ? context.expression('simple', quoted) : () => quoted;
  if (/^(true|false|null|-?\d+(\.\d+)?)$/.test(text)) {
    const value: unknown = JSON.parse(text.replace(/^(-?)0+(?=\d)/, '$1'));
    return () => value;
  }
  const expression = await context.expression('simple', text);
  return (exchange) =>
    andThen(expression(exchange), (value) =>
      exchange.reader.isEncoded(value) ? exchange.reader.text(value, exchange.charset) : value,
    );
}

async function compileParameters(
  names: readonly string[],
  written: readonly string[],
  context: Context,
): Promise<Expression[]> {
  const unnamed = BY_POSITION.filter((role) => !names.includes(role));
  const provided = context.providedBeanIds();
  const parameters: Expression[] = [];
  for (let index = 0; index < Math.max(names.length, written.length); index++) {
    const name = names[index] ?? '';
    let parameter = index < written.length ? await compileArgument(written[index], context) : undefined;
    if (!parameter && provided.includes(name)) {
      const bean = await context.bean(name);
      parameter = () => bean;
    }
    const role = Object.hasOwn(BY_NAME, name) ? name : parameter ? undefined : unnamed.shift();
    if (index === 0 && role !== 'body' && ['text', 'bytes', 'buffer', 'stream'].includes(name)) unnamed.shift();
    parameters.push(parameter ?? (role ? BY_NAME[role] : () => undefined));
  }
  return parameters;
}

export interface BoundMethod {
  /** Calls the method, and answers what it returns. */
  readonly call: Expression;
  /** It is a Camel processor: it takes the exchange and changes it. */
  readonly isProcessor: boolean;
}

/** Chooses a bean's method and compiles its arguments. `written` is a name, or a call such as `price(*, ${header.rate})`. */
export async function bindMethod(
  bean: unknown,
  written: string | undefined,
  label: string,
  context: Context,
): Promise<BoundMethod> {
  const [, wanted, list] = (
    written === undefined ? [] : (/^\s*([^\s(]+)\s*(?:\((.*)\))?\s*$/s.exec(written) ?? [])
  ) as (string | undefined)[];
  if (written !== undefined && wanted === undefined)
    throw new ConfigError(`"${written}" is not a method's name or a call such as price(*, 2)`);
  const { name, method } = chooseMethod(bean, wanted, label);
  const declared = parameterNames(method);
  const isProcessor =
    name === 'process' && list === undefined && (declared?.[0] ?? 'exchange').match(/^(exchange|ex?)$/) !== null;
  const names = isProcessor
    ? ['exchange', ...(declared?.slice(1) ?? [])]
    : (declared ?? (list === undefined ? BY_POSITION : []));
  const parameters = await compileParameters(names, splitArguments(list ?? ''), context);
  const call: Expression = (exchange) => {
    const values = parameters.map((parameter) => parameter(exchange));
    return values.some(isPromise)
      ? Promise.all(values).then((all) => method.apply(bean, all))
      : method.apply(bean, values);
  };
  return { call, isProcessor };
}

/** Makes a bean's answer the body. No answer, or the exchange itself, leaves the body alone; `null` empties it. */
export function takeResult(context: Context, exchange: Exchange, result: unknown): Awaitable<void> {
  if (result instanceof Readable && !result.readableObjectMode) {
    return spool(context, exchange, result).then((content) => void (exchange.body = content));
  }
  if (result !== undefined && result !== exchange) exchange.body = result;
  return undefined;
}

/** A step that calls a bean. */
export async function beanProcessor(
  bean: unknown,
  method: string | undefined,
  label: string,
  context: Context,
): Promise<Processor> {
  const { call, isProcessor } = await bindMethod(bean, method, label, context);
  return (exchange) =>
    andThen(call(exchange), (result) => (isProcessor ? undefined : takeResult(context, exchange, result)));
}

/** For options that name a processor: an object with `process(exchange)`, or a function of the exchange. */
export function asProcessor(bean: unknown): Processor {
  const owner = bean as { process?: Method };
  if (typeof owner?.process === 'function') return (exchange) => owner.process!(exchange) as Awaitable<void>;
  if (typeof bean === 'function') return (exchange) => (bean as Method)(exchange) as Awaitable<void>;
  throw new ConfigError('a processor is a function of the exchange, or has a method process(exchange)');
}
