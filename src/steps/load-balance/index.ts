import { andThen } from '../../base/awaitable';
import { ConfigError } from '../../base/errors';
import type { Processor } from '../../engine/plugin/contracts';
import { defineStep } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';
import { definitionsOf } from '../../model/definition';
import { breaker, breakerOptions, failover, failoverOptions } from './failover';
import { atRandom, custom, inTurn, type Picker, sticky, weighted } from './pickers';

const kinds = {
  roundRobin: option.child({}, 'Takes the steps in turn.'),
  random: option.child({}, 'Takes any.'),
  sticky: option.child(
    { correlationExpression: option.expression('Gives the key.').required() },
    'Gives messages with the same key to the same step.',
  ),
  weighted: option.child(
    {
      distributionRatio: option.text("Each step's share, such as `4,2,1`.").required(),
      distributionRatioDelimiter: option.text('What stands between the shares.').default(','),
      roundRobin: option.boolean('Takes the steps in turn, and not at random.').default(false),
    },
    'Gives each step its share.',
  ),
  topic: option.child({}, 'Gives every step a copy, until one fails.'),
  failover: option.child(failoverOptions, 'Tries the next step when one fails.'),
  circuitBreaker: option.child(breakerOptions, 'Refuses messages for a while when its one step keeps failing.'),
  customLoadBalancer: option.child(
    { ref: option.ref<object>('Answers an index: `(exchange, count) => 0`, or a bean with `choose`.').required() },
    'Asks a bean.',
    'ref',
  ),
};

function pickerOf(options: Options<typeof kinds>, count: number): Picker {
  if (options.sticky) return sticky(count, options.sticky.correlationExpression);
  if (options.customLoadBalancer) return custom(count, options.customLoadBalancer.ref);
  if (!options.weighted) return options.random ? atRandom(count) : inTurn(count);
  const { distributionRatio, distributionRatioDelimiter, roundRobin } = options.weighted;
  return weighted(count, distributionRatio, distributionRatioDelimiter, roundRobin);
}

function topic(steps: readonly Processor[]): Processor {
  return async (exchange) => {
    for (const step of steps) await step(exchange.copy());
  };
}

export const loadBalance = defineStep({
  name: 'loadBalance',
  doc: 'Gives the message to one of its steps.',
  options: {
    ...kinds,
    inheritErrorHandler: failoverOptions.inheritErrorHandler,
    steps: option.steps('The steps to choose from.'),
  },
  shieldsSteps: (definition, flagOf) =>
    [definition, ...definitionsOf(definition.options.failover)].some(
      (one) => flagOf(one, 'inheritErrorHandler') === false,
    ),
  create(options, context) {
    const { each } = options.steps;
    const names = Object.keys(kinds) as (keyof typeof kinds)[];
    if (names.filter((name) => options[name]).length !== 1)
      throw new ConfigError(`loadBalance needs one of ${names.join(', ')}`);
    if (each.length === 0 && context.step.children.length === 0)
      throw new ConfigError('loadBalance needs steps to choose from');
    if (options.topic) return topic(each);
    if (options.failover) return failover(each, options.failover, context);
    if (options.circuitBreaker) return breaker(options.steps, options.circuitBreaker, context);
    // A step that has a problem is missing from `each`, and is no reason to report the shares as well.
    const pick = pickerOf(options, context.step.children.length);
    return (exchange) => andThen(pick(exchange), (index) => each[index as number](exchange));
  },
});
