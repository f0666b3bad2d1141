import { type Awaitable, isPromise } from '../base/awaitable';
import { ConfigError } from '../base/errors';
import type { Exchange } from '../engine/message/exchange';
import type { Processor } from '../engine/plugin/contracts';
import { defineStep } from '../engine/plugin/definitions';
import { option } from '../engine/plugin/options';

export const choice = defineStep({
  name: 'choice',
  doc: 'Runs the steps of the first `when` whose condition holds, or else those of `otherwise`.',
  options: {
    when: option.children(
      { expression: option.predicate('The condition.').required(), steps: option.steps() },
      'A condition and its steps.',
    ),
    otherwise: option.child({ steps: option.steps() }, 'For all other messages.'),
    precondition: option.boolean('Chooses once, on an empty message, and not for each message.').default(false),
  },
  create({ when, otherwise, precondition }, context) {
    if (when.length === 0 && !otherwise) throw new ConfigError('choice needs a when');

    function choose(exchange: Exchange, from = 0): Awaitable<Processor | undefined> {
      for (let index = from; index < when.length; index++) {
        const { expression, steps } = when[index];
        const holds = expression(exchange);
        if (isPromise(holds)) return holds.then((held) => (held ? steps : choose(exchange, index + 1)));
        if (holds) return steps;
      }
      return otherwise?.steps;
    }

    let fixed: Awaitable<Processor | undefined>;
    if (precondition) context.onStart(async () => void (fixed = await choose(context.createExchange())));
    return (exchange) => {
      const chosen = precondition ? fixed : choose(exchange);
      return isPromise(chosen) ? chosen.then((steps) => steps?.(exchange)) : chosen?.(exchange);
    };
  },
});
