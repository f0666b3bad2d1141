import { DataError } from '../../base/errors';
import type { EngineContext } from '../plugin/context';
import type { Exchange } from './exchange';
import { inMemory } from './in-memory';

const sharedVariables = (): Map<string, unknown> => new Map();

/**
 * The map that holds a variable, and its key there. `global:x` is shared by the engine, `route:x` by the messages of
 * the current route, and `route:id:x` by those of the route `id`. Any other name belongs to the message.
 */
export function variablePlace(engine: EngineContext, exchange: Exchange, name: string): [Map<string, unknown>, string] {
  if (!name.includes(':')) return [exchange.variables, name];
  const [scope, ...rest] = name.split(':');
  if (scope === 'exchange') return [exchange.variables, rest.join(':')];
  if (scope !== 'global' && scope !== 'route')
    throw new DataError(`the variable ${name} has the unknown scope ${scope}; use global: or route:`);
  const key = scope === 'route' && rest.length === 1 ? `route:${exchange.routeId}:${rest[0]}` : name;
  return [engine.service(sharedVariables), key];
}

export function variableReader(engine: EngineContext): (exchange: Exchange, name: string) => unknown {
  return (exchange, name) => {
    const [variables, key] = variablePlace(engine, exchange, name);
    return variables.get(key);
  };
}

/** A shared variable outlives the message, and so the file that a value may stand for. */
export function writeVariable(engine: EngineContext, exchange: Exchange, name: string, value: unknown): void {
  const [variables, key] = variablePlace(engine, exchange, name);
  variables.set(key, variables === exchange.variables ? value : inMemory(value, exchange));
}

export function deleteVariable(engine: EngineContext, exchange: Exchange, name: string): void {
  const [variables, key] = variablePlace(engine, exchange, name);
  variables.delete(key);
}
