import type { IncomingMessage, ServerResponse } from 'node:http';
import { ConfigError } from '../../base/errors';
import { splitList } from '../../engine/load/scalars';
import type { EngineContext } from '../../engine/plugin/context';
import type { Gate } from '../platform-http/binding';

interface Handler {
  handle(request: IncomingMessage, response: ServerResponse): unknown;
}

/** A gate of the beans in a list. Each must answer exactly `true`, so that one that forgets to lets nobody in. */
export async function gateOf(references: string, engine: EngineContext): Promise<Gate> {
  const handlers: Handler[] = [];
  for (const reference of splitList(references)) {
    const bean = (await engine.bean(reference)) as Partial<Handler> | null;
    if (typeof bean?.handle !== 'function')
      throw new ConfigError(`the handler ${reference} needs a method handle(request, response)`);
    handlers.push(bean as Handler);
  }
  if (handlers.length === 0) throw new ConfigError('handlers names no bean');
  return async (request, response) => {
    for (const handler of handlers) if ((await handler.handle(request, response)) !== true) return false;
    return true;
  };
}
