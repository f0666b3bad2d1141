import { andThen } from '../base/awaitable';
import { DataError } from '../base/errors';
import { defineStep } from '../engine/plugin/definitions';
import { option } from '../engine/plugin/options';

export const pipeline = defineStep({
  name: 'pipeline',
  doc: 'Makes one step of several, such as for a branch of `multicast`.',
  options: { steps: option.steps() },
  create:
    ({ steps }) =>
    (exchange) =>
      steps(exchange),
});

export const step = defineStep({
  name: 'step',
  doc: 'Groups steps under an id, which they see in the property `CamelStepId`.',
  options: { steps: option.steps() },
  create:
    ({ steps }, context) =>
    async (exchange) => {
      const outer = exchange.properties.get('CamelStepId');
      exchange.properties.set('CamelStepId', context.step.id);
      try {
        await steps(exchange);
      } finally {
        if (outer === undefined) exchange.properties.delete('CamelStepId');
        else exchange.properties.set('CamelStepId', outer);
      }
    },
});

export const stop = defineStep({
  name: 'stop',
  doc: 'Ends the message as a success, also in the routes that called this one. In a split it ends one part.',
  options: {},
  create: () => (exchange) => {
    exchange.stopped = true;
  },
});

export const validate = defineStep({
  name: 'validate',
  doc: 'Fails the message unless a condition holds.',
  options: {
    expression: option.predicate('The condition.').required(),
    predicateExceptionFactory: option.refused('use filter with throwException'),
  },
  create:
    ({ expression }) =>
    (exchange) =>
      andThen(expression(exchange), (holds) => {
        if (holds) return;
        throw new DataError(`the message is not valid: ${expression.text ?? 'the condition'} does not hold`, {
          javaClass: 'org.apache.camel.support.processor.PredicateValidationException',
        });
      }),
});

export const script = defineStep({
  name: 'script',
  doc: 'Evaluates an expression for its effects, and drops its value.',
  options: { expression: option.expression('What to evaluate.').required() },
  create:
    ({ expression }) =>
    (exchange) =>
      andThen(expression(exchange), () => undefined),
});
