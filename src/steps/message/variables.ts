import { inMemory } from '../in-memory';
import { variablePlace } from '../../engine/message/variables';
import type { Context } from '../../engine/plugin/context';
import type { Processor } from '../../engine/plugin/contracts';
import { defineStep } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';
import { sequence } from '../../engine/run/sequence';
import { assigning, assignmentOptions } from './named-values';

function settingVariable(options: Options<typeof assignmentOptions>, context: Context): Promise<Processor> {
  return assigning(options, context, (exchange, name, value) => {
    const [variables, key] = variablePlace(context, exchange, name);
    if (value === null) variables.delete(key);
    // A shared variable outlives the message, and so the file that its body may stand for.
    else variables.set(key, variables === exchange.variables ? value : inMemory(value, exchange));
  });
}

export const setVariable = defineStep({
  name: 'setVariable',
  doc: "Sets a variable of the message; with `global:` or `route:` before its name, the engine's or the route's.",
  options: assignmentOptions,
  create: settingVariable,
});

export const setVariables = defineStep({
  name: 'setVariables',
  doc: 'Sets several variables, in order.',
  options: { setVariable: option.children(assignmentOptions, 'One variable.') },
  create: async (options, context) =>
    sequence(await Promise.all(options.setVariable.map((one) => settingVariable(one, context)))),
});

export const removeVariable = defineStep({
  name: 'removeVariable',
  doc: 'Removes a variable.',
  shorthand: 'name',
  options: { name: option.text('Its name.').required() },
  create:
    ({ name }, context) =>
    (exchange) => {
      const [variables, key] = variablePlace(context, exchange, name);
      variables.delete(key);
    },
});
