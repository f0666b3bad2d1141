import { Readable } from 'node:stream';
import { andThen, type Awaitable, isPromise } from '../../base/awaitable';
import { ConfigError } from '../../base/errors';
import type { Exchange } from '../message/exchange';
import { spool } from '../message/spool';
import type { Context } from '../plugin/context';
import type { Expression, Processor } from '../plugin/contracts';
import { BY_POSITION, compileArguments } from './arguments';
import { chooseMethod, type Method } from './methods';
import { parameterNames, splitArguments } from './parameters';

const CALL = /^\s*([^\s(]+)\s*(?:\((.*)\))?\s*$/s;

/** The method's name, and what stands between the brackets if there are any. */
function parseCall(written: string | undefined): { wanted?: string; list?: string } {
  if (written === undefined) return {};
  const parts = CALL.exec(written);
  if (!parts) throw new ConfigError(`"${written}" is not a method's name or a call such as price(*, 2)`);
  return { wanted: parts[1], list: parts[2] };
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
  const { wanted, list } = parseCall(written);
  const { name, method } = chooseMethod(bean, wanted, label);
  const declared = parameterNames(method);
  const [first = 'exchange', ...others] = declared ?? [];
  const isProcessor = name === 'process' && list === undefined && /^(exchange|ex?)$/.test(first);
  const assumed = list === undefined ? BY_POSITION : [];
  const names = isProcessor ? ['exchange', ...others] : (declared ?? assumed);
  const parameters = await compileArguments(names, splitArguments(list ?? ''), context);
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
