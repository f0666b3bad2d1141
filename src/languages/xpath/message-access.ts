// The variables and functions through which an XPath reads the message, as on Camel.
import { ConfigError } from '../../base/errors';
import type { Exchange } from '../../engine/message/exchange';
import type { Context } from '../../engine/plugin/context';
import type { Expression } from '../../engine/plugin/contracts';
import { MissingError } from '../../model/problems';
import { toText, type XPathHostFunction, type XPathOptions, type XPathValue } from '../../xpath';
import { variableValue } from '../xml-input';

export const CAMEL_PREFIXES = {
  in: 'http://camel.apache.org/xml/in/',
  out: 'http://camel.apache.org/xml/out/',
  function: 'http://camel.apache.org/xml/function/',
  env: 'http://camel.apache.org/xml/variables/environment-variables',
  system: 'http://camel.apache.org/xml/variables/system-properties',
  exchangeProperty: 'http://camel.apache.org/xml/variables/exchange-property',
};

function rawVariable(exchange: Exchange, name: string, uri: string, context: Context): unknown {
  switch (uri) {
    case '':
    case CAMEL_PREFIXES.in:
    case CAMEL_PREFIXES.out:
      return exchange.header(name) ?? exchange.variables.get(name) ?? (name === 'body' ? exchange.body : null);
    case CAMEL_PREFIXES.exchangeProperty:
      return exchange.properties.get(name);
    case CAMEL_PREFIXES.env:
      return process.env[name];
    case CAMEL_PREFIXES.system:
      return context.property(name);
    default:
      return null;
  }
}

/** A variable that is not set is empty. */
export function messageVariable(exchange: Exchange, name: string, uri: string, context: Context): unknown {
  return variableValue(exchange, rawVariable(exchange, name, uri, context));
}

/** Quoted text, or a call of `simple` or `properties` with its argument if that is nothing but quoted text. */
const LITERAL_OR_CALL = /"[^"]*"|'[^']*'|(?<![\w.-])(simple|properties)\s*\((?:\s*("[^"]*"|'[^']*')\s*\))?/g;

/** Compiles the arguments of `simple` and `properties` now, so that no message can choose what they evaluate. */
async function fixedArguments(expression: string, context: Context): Promise<Map<string, Expression>> {
  const compiled = new Map<string, Expression>();
  for (const [, name, literal] of expression.matchAll(LITERAL_OR_CALL) as Iterable<(string | undefined)[]>) {
    if (name === undefined) continue;
    if (literal === undefined)
      throw new ConfigError(`${name}() takes one text in quotes, not a value from the message`);
    const text = literal.slice(1, -1);
    compiled.set(`${name} ${text}`, name === 'simple' ? await context.expression(name, text) : property(text, context));
  }
  return compiled;
}

function property(key: string, context: Context): Expression {
  const value = context.property(key);
  if (value === undefined) throw new MissingError(`the property ${key} is not set`);
  return () => value;
}

export async function messageFunctions(expression: string, context: Context): Promise<XPathOptions['functions']> {
  const fixed = await fixedArguments(expression, context);
  const reading = (read: (exchange: Exchange, argument: string) => unknown): XPathHostFunction =>
    function (this: Exchange, argument: XPathValue = '') {
      return variableValue(this, read(this, toText(argument)));
    };
  const ofMessage = new Map([
    ['header', reading((exchange, name) => exchange.headers.get(name))],
    ['body', reading((exchange) => exchange.body)],
  ]);
  const ofEngine = new Map(
    ['simple', 'properties'].map((name) => [
      name,
      reading((exchange, text) => fixed.get(`${name} ${text}`)!(exchange)),
    ]),
  );
  return (uri, local) => {
    if (uri === CAMEL_PREFIXES.in || uri === CAMEL_PREFIXES.out) return ofMessage.get(local);
    if (uri === CAMEL_PREFIXES.function) return ofEngine.get(local);
    return uri === '' ? (ofMessage.get(local) ?? ofEngine.get(local)) : undefined;
  };
}
