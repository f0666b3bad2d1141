import { ConfigError } from '../../../base/errors';
import type { Exchange } from '../../../engine/message/exchange';
import type { Expression } from '../../../engine/plugin/contracts';
import { MissingError } from '../../../model/problems';
import { mapped } from '../closures';
import type { Compiler } from '../compiler';
import { navigate } from '../navigation/path';
import { argumentsOf, outline } from '../scan';

type CustomFunction = (exchange: Exchange, input: unknown) => unknown;

/** `name(input?)`, for a bean of that id which is a function of the exchange and the input, or has one as `apply`. */
export async function customFunction(text: string, compiler: Compiler): Promise<Expression | undefined> {
  const [whole, name] = /^(\w+)\(_*\)/.exec(outline(text)) ?? [];
  if (!whole) return undefined;
  const bean = (await compiler.context.bean(name).catch((error: unknown) => {
    throw error instanceof MissingError ? new MissingError(`unknown function, and no bean has the id ${name}`) : error;
  })) as CustomFunction | { apply?: CustomFunction } | null;
  const apply: CustomFunction | undefined = typeof bean === 'function' ? (bean as CustomFunction) : bean?.apply?.bind(bean);
  if (!apply) throw new ConfigError(`the bean ${name} is no function: it needs a method apply(exchange, input)`);
  const [input = '${body}', ...more] = argumentsOf(text.slice(name.length + 1, whole.length - 1));
  if (more.length > 0)
    throw new ConfigError(`write ${name}(input?): a function of your own takes one argument at most`);
  const call = mapped(await compiler.value(input), (value, exchange) => apply(exchange, value));
  return navigate(call, text.slice(whole.length), compiler);
}
