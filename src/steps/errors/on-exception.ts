import { ConfigError } from '../../base/errors';
import { errorHandlerOf } from '../../engine/errors/error-handler';
import { defineClause } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { checkExceptionClasses } from './exception-classes';
import { treatmentOf, treatmentOptions } from './treatment';

export const onException = defineClause({
  name: 'onException',
  doc: 'Deals with some errors. Of several that fit, the one with the closest class is used.',
  options: {
    exception: option.list('The classes that it deals with, subclasses and causes included.'),
    onWhen: option.predicate('It applies only if this holds.'),
    handled: option.predicate('If this holds, the message ends after the steps and counts as done.'),
    continued: option.predicate('If this holds, the message goes on after the step that failed.'),
    ...treatmentOptions,
    steps: option.steps('What happens once the retries are used up.'),
  },
  async apply(options, context, { own }) {
    const { exception: classes, onWhen, handled, continued, steps } = options;
    checkExceptionClasses(classes, context);
    if (handled && continued) throw new ConfigError('set handled or continued, not both');
    errorHandlerOf(context, context.route).clauses.push({
      rollsBack: context.step.traits.has('rolls-back'),
      ...(await treatmentOf(options, context)),
      classes,
      onWhen,
      handled,
      continued,
      own,
      steps: steps.each.length > 0 ? steps : undefined,
    });
  },
});
