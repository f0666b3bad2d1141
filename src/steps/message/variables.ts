import { deleteVariable, writeVariable } from '../../engine/message/variables';
import type { Context } from '../../engine/plugin/context';
import type { Processor } from '../../engine/plugin/contracts';
import { defineStep } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';
import { sequence } from '../../engine/run/sequence';
import { assigning, assignmentOptions } from './named-values';

function settingVariable(options: Options<typeof assignmentOptions>, context: Context): Promise<Processor> {
  return assigning(options, context, (exchange, name, value) => {
    if (value === null) deleteVariable(context, exchange, name);
    else writeVariable(context, exchange, name, value);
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
    (exchange) =>
      deleteVariable(context, exchange, name),
});
