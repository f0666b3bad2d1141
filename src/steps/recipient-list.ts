import { latestStrategy } from '../beans/aggregation/stock-strategies';
import type { Exchange } from '../engine/message/exchange';
import type { Context } from '../engine/plugin/context';
import { defineStep } from '../engine/plugin/definitions';
import { option, type Options } from '../engine/plugin/options';
import { addressOf, noEndpoint } from './dynamic/address';
import { compileTargets, lateEndpointOptions, skipInvalid, type Target } from './dynamic/targets';
import { branchesFor, fanOut } from './fan-out/fan-out';
import { fanOutOptions, planFanOut } from './fan-out/options';
import { GivingWay } from './giving-way';
import { guardedLike } from './guarded';

const listOptions = {
  ignoreInvalidEndpoints: option.boolean('Leaves out, with a warning, an endpoint that cannot be made.').default(false),
  ...lateEndpointOptions,
};

const slipOptions = {
  expression: option.expression('Gives the endpoints: a list, or a text.').required(),
  uriDelimiter: option.text('What stands between the URIs in a text.').default(','),
  ...listOptions,
};

/** The targets whose endpoints can be made. Without `lenient`, one that cannot fails the message before any is sent to. */
async function opened(targets: readonly Target[], lenient: boolean, context: Context): Promise<Target[]> {
  const usable: Target[] = [];
  for (const target of targets) {
    try {
      await target.open?.();
      usable.push(target);
    } catch (error) {
      if (!lenient) throw error;
      skipInvalid(error, context);
    }
  }
  return usable;
}

export const recipientList = defineStep({
  name: 'recipientList',
  doc: "Sends a copy of the message to each endpoint that an expression names. Without a strategy, the last one's result goes on.",
  options: {
    expression: option.expression('Gives the endpoints: a list, or a text.').required(),
    delimiter: option.text('What stands between the URIs in a text; `false` takes it as one.').default(','),
    ...listOptions,
    ...fanOutOptions,
  },
  async create(options, context) {
    const { expression, delimiter, ignoreInvalidEndpoints: lenient } = options;
    const plan = planFanOut(options, context, latestStrategy());
    const targetsFor = await compileTargets(expression, delimiter, lenient, context);
    const guarded = guardedLike(context);
    return async (exchange) => {
      const targets = await opened((await targetsFor(exchange)) ?? noEndpoint(''), lenient, context);
      const label = (copy: Exchange, index: number): void =>
        void copy.properties.set('CamelRecipientListEndpoint', addressOf(targets[index].uri));
      await fanOut(
        plan,
        exchange,
        branchesFor(
          exchange,
          targets.map(({ send }) => guarded(send)),
          label,
        ),
      );
    };
  },
});

/** Makes what sends a message through the endpoints of one evaluation. That answers whether there were any. */
async function compileSlip(
  options: Options<typeof slipOptions>,
  context: Context,
): Promise<(exchange: Exchange) => Promise<boolean>> {
  const { expression, uriDelimiter, ignoreInvalidEndpoints: lenient } = options;
  const targetsFor = await compileTargets(expression, uriDelimiter, lenient, context);
  const guarded = guardedLike(context);
  return async (exchange) => {
    const targets = (await targetsFor(exchange)) ?? [];
    for (const target of targets) {
      if (exchange.stopped) break;
      if ((await opened([target], lenient, context)).length === 0) continue;
      exchange.properties.set('CamelSlipEndpoint', addressOf(target.uri));
      await guarded(target.send)(exchange);
    }
    return targets.length > 0;
  };
}

export const routingSlip = defineStep({
  name: 'routingSlip',
  doc: 'Sends the message through the endpoints that an expression names, each being given the result of the one before.',
  options: slipOptions,
  async create(options, context) {
    const follow = await compileSlip(options, context);
    return async (exchange) => void (await follow(exchange));
  },
});

export const dynamicRouter = defineStep({
  name: 'dynamicRouter',
  doc: 'Like `routingSlip`, but asks the expression again after each round, until it names no endpoint.',
  options: slipOptions,
  async create(options, context) {
    const follow = await compileSlip(options, context);
    return async (exchange) => {
      const givingWay = new GivingWay(context);
      while (!exchange.stopped && (await follow(exchange))) await givingWay.next();
    };
  },
});
