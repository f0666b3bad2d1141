import { ConfigError } from '../base/errors';
import type { Exchange } from '../engine/message/exchange';
import { variableReader } from '../engine/message/variables';
import type { EngineContext } from '../engine/plugin/context';
import { option } from '../engine/plugin/options';

export const sourceOption = option.text(
  'Reads `header:name`, `property:name` or `variable:name` instead of the body. A bare name is a variable.',
);

/** What a `source` option reads: the body, if it is not set. */
export function compileSource(source: string | undefined, engine: EngineContext): (exchange: Exchange) => unknown {
  if (source === undefined || source === '' || source === 'body') return (exchange) => exchange.body;
  const colon = source.indexOf(':');
  const name = source.slice(colon + 1);
  switch (colon < 0 ? 'variable' : source.slice(0, colon)) {
    case 'header':
      return (exchange) => exchange.header(name);
    case 'property':
    case 'exchangeProperty':
      return (exchange) => exchange.properties.get(name);
    case 'variable': {
      const read = variableReader(engine);
      return (exchange) => read(exchange, name);
    }
    default:
      throw new ConfigError(`the source "${source}" must be header:name, property:name or variable:name`);
  }
}
