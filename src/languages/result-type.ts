import { isPromise } from '../base/awaitable';
import { converterFor } from '../engine/message/convert';
import type { Exchange } from '../engine/message/exchange';
import type { Context } from '../engine/plugin/context';
import type { Expression } from '../engine/plugin/contracts';
import { option } from '../engine/plugin/options';

export const resultType = option.text('A Java type to convert the value to, such as `String`, `Integer` or `Boolean`.');

/** An expression whose value is made from another's. It waits only if that one does. */
export function mapped<T>(
  expression: Expression,
  next: (value: unknown, exchange: Exchange) => T,
): (exchange: Exchange) => T | Promise<T> {
  return (exchange) => {
    const value = expression(exchange);
    return isPromise(value) ? value.then((settled) => next(settled, exchange)) : next(value, exchange);
  };
}

export async function withResultType(
  expression: Expression,
  type: string | undefined,
  context: Context,
): Promise<Expression> {
  return type === undefined ? expression : mapped(expression, await converterFor(type, context));
}
