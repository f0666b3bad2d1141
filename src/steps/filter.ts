import { andThen } from '../base/awaitable';
import { defineStep } from '../engine/plugin/definitions';
import { option } from '../engine/plugin/options';

export const filter = defineStep({
  name: 'filter',
  doc: 'Runs its steps if a condition holds. The route goes on after it in either case.',
  coversRest: true,
  options: {
    expression: option.predicate('The condition.').required(),
    statusPropertyName: option.text('A property that is set to whether it held.').default('CamelFilterMatched'),
    steps: option.steps(),
  },
  create:
    ({ expression, statusPropertyName, steps }) =>
    (exchange) =>
      andThen(expression(exchange), (holds) => {
        exchange.properties.set(statusPropertyName, holds);
        return holds ? steps(exchange) : undefined;
      }),
});
