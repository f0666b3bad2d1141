import { andThen, type Awaitable, isPromise } from '../base/awaitable';
import { asProcessor } from '../engine/beans/binding';
import { truth } from '../engine/message/truth';
import type { Context } from '../engine/plugin/context';
import type { Expression, Predicate, Processor } from '../engine/plugin/contracts';
import { defineStep } from '../engine/plugin/definitions';
import { option } from '../engine/plugin/options';
import { continueAs } from './strategy';
import { GivingWay } from './giving-way';
import { wholeNumberOf } from './values';

/** Some languages read the same text differently as a condition: in Simple, `<` is then an operator. */
function asCondition(expression: Expression, context: Context): Awaitable<Predicate> {
  const { language, text } = expression;
  if (text !== undefined && (language === 'simple' || language === 'xpath')) return context.predicate(language, text);
  return (exchange) => andThen(expression(exchange), truth);
}

export const loop = defineStep({
  name: 'loop',
  doc: 'Runs its steps a number of times, or for as long as a condition holds.',
  coversRest: true,
  options: {
    expression: option.expression('How many times; with `doWhile`, the condition.').required(),
    doWhile: option.boolean('Tests the expression before each round.').default(false),
    copy: option.boolean('Each round begins with the message as it was before the first.').default(false),
    breakOnShutdown: option.boolean('Ends the loop early when a stop begins.').default(false),
    onPrepare: option.ref<Processor | object>('A processor that is given the message before each round.'),
    steps: option.steps(),
  },
  async create({ expression, doWhile, copy, breakOnShutdown, onPrepare, steps }, context) {
    const prepare = onPrepare && asProcessor(onPrepare);
    const holds = doWhile ? await asCondition(expression, context) : undefined;

    return async (exchange) => {
      const size = doWhile
        ? Infinity
        : (wholeNumberOf(await expression(exchange), 'the number of rounds', exchange) ?? 0);
      if (!doWhile) exchange.properties.set('CamelLoopSize', size);
      const givingWay = new GivingWay(context);
      let current = exchange;
      for (let index = 0; index < size && !current.stopped; index++) {
        if ((breakOnShutdown && context.stopping.aborted) || (holds && !(await holds(current)))) break;
        if (copy) current = exchange.copy();
        current.properties.set('CamelLoopIndex', index);
        if (prepare) await prepare(current);
        const round = andThen(steps(current), () => givingWay.next());
        if (isPromise(round)) await round;
      }
      continueAs(exchange, current);
    };
  },
});
