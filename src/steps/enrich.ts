import { toError } from '../base/errors';
import { defineStep } from '../engine/plugin/definitions';
import { option } from '../engine/plugin/options';
import { HaltedError } from '../engine/run/sleep';
import { compileTargets, lateEndpointOptions, onlyTarget, isInvalidEndpoint, skipInvalid } from './dynamic/targets';
import { finishMerge, strategyOf, strategyOptions } from './strategy';
import { sendOptions, withSendOptions } from './to';

const CAUGHT = 'CamelExceptionCaught';

export const enrich = defineStep({
  name: 'enrich',
  doc: 'Sends a copy of the message to an endpoint, and merges the reply in. Without a strategy, the reply goes on.',
  options: {
    expression: option.expression("Gives the endpoint's URI.").required(),
    ...strategyOptions,
    aggregateOnException: option
      .boolean('Calls the strategy also after an error, which it finds in `newExchange.exception`.')
      .default(false),
    ignoreInvalidEndpoint: option.boolean('Goes on, with a warning, if the endpoint cannot be made.').default(false),
    shareUnitOfWork: option.ignored("the copy always belongs to the message's unit of work"),
    variableSend: sendOptions.variableSend,
    variableReceive: sendOptions.variableReceive,
    ...lateEndpointOptions,
  },
  async create(options, context) {
    const { expression, aggregateOnException, ignoreInvalidEndpoint, variableSend, variableReceive } = options;
    const strategy = strategyOf(options);
    const targetsFor = await compileTargets(expression, 'single', ignoreInvalidEndpoint, context);

    return withSendOptions(
      async (exchange) => {
        const reply = exchange.copy();
        reply.pattern = 'InOut';
        try {
          const { send } = onlyTarget(await targetsFor(exchange));
          await withSendOptions(send, { variableSend }, context)(reply);
        } catch (error) {
          if (ignoreInvalidEndpoint && isInvalidEndpoint(error)) return skipInvalid(error, context);
          if (!aggregateOnException || !strategy || error instanceof HaltedError) throw error;
          reply.properties.set(CAUGHT, toError(error));
        }
        exchange.properties.set('CamelToEndpoint', reply.properties.get('CamelToEndpoint'));
        await finishMerge(strategy, exchange, strategy ? await strategy.aggregate(exchange, reply) : reply);
      },
      { variableReceive },
      context,
    );
  },
});
