import { ConfigError } from '../../base/errors';
import type { Position } from '../../base/position';
import type { DeclarationContext } from '../../engine/plugin/context';
import type { Processor } from '../../engine/plugin/contracts';
import { option } from '../../engine/plugin/options';
import { type Definition, definitionAt, Given } from '../../model/definition';
import { type Operation, operationKey, restApi } from './operation';

export function processorAt(at: Position, processor: Processor): Definition {
  return definitionAt(at, 'process', { ref: new Given(processor) });
}

/** Adds the route of an operation. Its `rest:` source finds the operation again by method and path. */
export async function addOperation(
  context: DeclarationContext,
  operation: Operation,
  at: Position,
  route: Partial<Definition['options']>,
): Promise<void> {
  const { method, path, bindingMode = 'off', consumes, produces } = operation;
  if (path.includes('?')) throw new ConfigError('a path takes no query; declare it with param', { at });
  const mayBeXml = bindingMode.includes('xml') || (bindingMode === 'auto' && /xml/.test([consumes, produces].join()));
  const holder = definitionAt(at, 'rest', { xml: mayBeXml ? definitionAt(at, 'jacksonXml', {}) : undefined });
  const { xml } = await context.resolve(holder, { xml: option.format('Reads and writes XML bodies.') });
  const key = operationKey(method, path);
  context.service(restApi).operations.set(key, { ...operation, xml });
  context.addRoute(definitionAt(at, 'route', { ...route, from: definitionAt(at, 'from', { uri: `rest:${key}` }) }));
}

/** Adds a route that answers GET with a JSON document. */
export function addDocument(context: DeclarationContext, path: string, document: () => unknown): Promise<void> {
  const { enableCORS } = context.service(restApi).configuration ?? {};
  const operation = { method: 'get', path, consumes: [], produces: ['application/json'], parameters: [], enableCORS };
  const answer = processorAt(context.at, (exchange) => void (exchange.body = document()));
  return addOperation(context, operation, context.at, { steps: [answer] });
}

export function warnOfSecurity(context: DeclarationContext, at: Position): void {
  context.warn(
    'this security definition is NOT enforced: every caller reaches the route; ' +
      'check credentials in the handlers of restConfiguration, in the route, or in a server or proxy in front of it',
    at,
  );
}
