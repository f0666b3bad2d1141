import { andThen } from '../../base/awaitable';
import type { Exchange } from '../message/exchange';
import { parseJson } from '../message/json-text';
import type { Context } from '../plugin/context';
import type { Expression } from '../plugin/contracts';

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
export const BY_POSITION = ['body', 'headers', 'exchange'];

/** A first parameter with one of these names has the body, so the next one is not given it again. */
const FORMS_OF_BODY = ['text', 'bytes', 'buffer', 'stream'];

const JAVA_TYPE = /^[\w.]*[A-Z]\w*(\[\])?(\.class)?$|^(byte\[\]|int|long|boolean|double)(\.class)?$/;
const LITERAL = /^(true|false|null|-?\d+(\.\d+)?)$/;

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
    set(target, name, value) {
      headers.set(String(name), value);
      return Reflect.set(target, name, value);
    },
    deleteProperty(target, name) {
      headers.delete(String(name));
      return Reflect.deleteProperty(target, name);
    },
  });
}

/** An argument written in the route; `undefined` for `*` and for a Java type, which leave the parameter to its name. */
async function compileArgument(text: string, context: Context): Promise<Expression | undefined> {
  if (text === '*' || JAVA_TYPE.test(text)) return undefined;
  const quoted = /^(['"])(.*)\1$/s.exec(text)?.[2];
  if (quoted !== undefined) return quoted.includes('${') ? context.expression('simple', quoted) : () => quoted;
  if (LITERAL.test(text)) {
    const value = parseJson(text.replace(/^(-?)0+(?=\d)/, '$1'));
    return () => value;
  }
  const expression = await context.expression('simple', text);
  return (exchange) =>
    andThen(expression(exchange), (value) =>
      exchange.reader.isEncoded(value) ? exchange.reader.text(value, exchange.charset) : value,
    );
}

/** The built-in bean that a parameter asks for by its name, such as `daoFactory`. */
async function providedBean(name: string, context: Context): Promise<Expression | undefined> {
  if (!context.providedBeanIds().includes(name)) return undefined;
  const bean = await context.bean(name);
  return () => bean;
}

/** What each parameter is given: what the route has written for it, else what its name asks for, else what its place does. */
export async function compileArguments(
  names: readonly string[],
  written: readonly string[],
  context: Context,
): Promise<Expression[]> {
  const unclaimed = BY_POSITION.filter((role) => !names.includes(role));
  if (FORMS_OF_BODY.includes(names[0])) unclaimed.shift();
  const byRole = (name: string): Expression => {
    const role = Object.hasOwn(BY_NAME, name) ? name : unclaimed.shift();
    return role === undefined ? () => undefined : BY_NAME[role];
  };

  const values: Expression[] = [];
  for (let index = 0; index < Math.max(names.length, written.length); index++) {
    const name = names[index] ?? '';
    const given = await compileArgument(written[index] ?? '*', context);
    values.push(given ?? (await providedBean(name, context)) ?? byRole(name));
  }
  return values;
}
