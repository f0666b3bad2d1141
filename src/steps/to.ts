import { withPattern } from '../engine/message/pattern';
import { variableReader, writeVariable } from '../engine/message/variables';
import type { EngineContext } from '../engine/plugin/context';
import type { Processor } from '../engine/plugin/contracts';
import { defineStep } from '../engine/plugin/definitions';
import { option, type Options } from '../engine/plugin/options';

/** How a step that sends may vary the message for that one send. */
export const sendOptions = {
  pattern: option.choice(['InOnly', 'InOut'], 'Whether this send waits for a reply.'),
  variableSend: option.text('Sends this variable in place of the body.'),
  variableReceive: option.text('Puts the reply into this variable, and leaves the message as it was.'),
};

export function withSendOptions(
  producer: Processor,
  options: Partial<Options<typeof sendOptions>>,
  engine: EngineContext,
): Processor {
  const { pattern, variableSend, variableReceive } = options;
  const send = withPattern(producer, pattern);
  if (variableSend === undefined && variableReceive === undefined) return send;
  const readVariable = variableReader(engine);
  return async (exchange) => {
    const before = exchange.snapshot();
    if (variableSend !== undefined) exchange.body = readVariable(exchange, variableSend);
    const { routeId } = exchange;
    await send(exchange);
    if (variableReceive === undefined) return;
    // `route:` means this route, not the one that the message was sent to.
    exchange.routeId = routeId;
    writeVariable(engine, exchange, variableReceive, exchange.body);
    exchange.restore(before);
  };
}

export const to = defineStep({
  name: 'to',
  doc: 'Sends the message to an endpoint.',
  shorthand: 'uri',
  options: { uri: option.uri('The endpoint.').required(), ...sendOptions },
  create: async (options, context) => withSendOptions(await context.producer(options.uri), options, context),
});
