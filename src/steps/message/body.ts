import { andThen } from '../../base/awaitable';
import { takeResult } from '../../engine/beans/binding';
import type { Context } from '../../engine/plugin/context';
import type { Expression, Processor } from '../../engine/plugin/contracts';
import { defineStep } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';

function settingBody({ expression }: { expression: Expression }, context: Context): Processor {
  return (exchange) => andThen(expression(exchange), (value) => takeResult(context, exchange, value ?? null));
}

export const setBody = defineStep({
  name: 'setBody',
  doc: 'Replaces the body.',
  options: { expression: option.expression('The new body.').required() },
  create: settingBody,
});

export const transform = defineStep({
  name: 'transform',
  doc: 'Replaces the body, as `setBody` does.',
  options: {
    expression: option.expression('The new body.').required(),
    fromType: option.refused('use explicit unmarshal, marshal and xslt: steps'),
    toType: option.refused('use explicit unmarshal, marshal and xslt: steps'),
  },
  create: settingBody,
});

export const setExchangePattern = defineStep({
  name: 'setExchangePattern',
  doc: 'Says whether the sends that follow wait for a reply.',
  shorthand: 'pattern',
  options: { pattern: option.choice(['InOnly', 'InOut', 'InOptionalOut'], 'All but `InOnly` wait.').required() },
  create:
    ({ pattern }) =>
    (exchange) => {
      exchange.pattern = pattern === 'InOnly' ? 'InOnly' : 'InOut';
    },
});
