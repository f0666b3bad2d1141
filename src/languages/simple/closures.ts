import { isPromise } from '../../base/awaitable';
import { asText } from '../../engine/message/convert';
import type { Exchange } from '../../engine/message/exchange';
import type { Expression } from '../../engine/plugin/contracts';

export { mapped } from '../result-type';

type Fixed = Expression & { readonly fixed: unknown };

/** An expression whose value is known at load, so that what depends on it can be prepared and checked then. */
export function fixed(value: unknown): Expression {
  return Object.assign(() => value, { fixed: value });
}

export function isFixed(expression: Expression): expression is Fixed {
  return 'fixed' in expression;
}

/** Evaluates the parts in order and joins their values. It waits only if a part does. */
export function combined<T>(
  parts: readonly Expression[],
  join: (values: unknown[], exchange: Exchange) => T,
): (exchange: Exchange) => T | Promise<T> {
  const resume = (exchange: Exchange, values: unknown[]): T | Promise<T> => {
    while (values.length < parts.length) {
      const value = parts[values.length](exchange);
      if (isPromise(value)) return value.then((settled) => resume(exchange, [...values, settled]));
      values.push(value);
    }
    return join(values, exchange);
  };
  return (exchange) => resume(exchange, []);
}

/** What is made from an operand's text, such as a regular expression: at load if the operand is fixed, else when it changes. */
export function prepared<T>(
  operand: Expression,
  prepare: (text: string) => T,
): (value: unknown, exchange: Exchange) => T {
  if (isFixed(operand)) {
    const made = prepare(String(operand.fixed));
    return () => made;
  }
  let last: { text: string; made: T } | undefined;
  return (value, exchange) => {
    const text = asText(value, exchange);
    if (last?.text !== text) last = { text, made: prepare(text) };
    return last.made;
  };
}

export function isNull(value: unknown): value is null | undefined {
  return value === null || value === undefined;
}

/** A file, bytes or a document as text; anything else as it is. */
export function decoded(value: unknown, exchange: Exchange): unknown {
  return typeof value === 'object' && exchange.reader.isEncoded(value) ? asText(value, exchange) : value;
}

/** Compiles one after the other, so that the first fault is the one reported. */
export async function inOrder<T>(texts: readonly string[], compile: (text: string) => Promise<T>): Promise<T[]> {
  const compiled: T[] = [];
  for (const text of texts) compiled.push(await compile(text));
  return compiled;
}
