import { ConfigError } from '../../base/errors';
import { asProcessor, bindMethod } from '../../engine/beans/binding';
import { mergePolicies, redeliveryOptions, type RedeliveryPolicy } from '../../engine/errors/redelivery-policy';
import type { Treatment } from '../../engine/errors/rules';
import { truth } from '../../engine/message/truth';
import type { Context } from '../../engine/plugin/context';
import type { Predicate } from '../../engine/plugin/contracts';
import { defineBean, defineDeclaration } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';

/** The options that an error handler and an `onException` share. */
export const treatmentOptions = {
  redeliveryPolicy: option.child(redeliveryOptions, 'How often, and after what wait, the failed step is tried again.'),
  redeliveryPolicyRef: option.ref<RedeliveryPolicy>('A `redeliveryPolicyProfile` or a `RedeliveryPolicy` bean.'),
  retryWhile: option.predicate('Retries go on while this holds, in place of a count.'),
  retryWhileRef: option.ref('A bean whose method answers that.'),
  onRedelivery: option.ref('A processor that runs before each retry.'),
  onExceptionOccurred: option.ref('A processor that runs after each failed attempt.'),
  useOriginalMessage: option.boolean('The failure is handled with the body and headers that the message began with.'),
  useOriginalBody: option.boolean('The failure is handled with the body that the message began with.'),
};

async function predicateOf(bean: unknown, context: Context): Promise<Predicate> {
  const { call } = await bindMethod(bean, undefined, 'the bean of retryWhileRef', context);
  return async (exchange) => truth(await call(exchange));
}

export async function treatmentOf(options: Options<typeof treatmentOptions>, context: Context): Promise<Treatment> {
  const { redeliveryPolicy, redeliveryPolicyRef, retryWhileRef, onRedelivery, onExceptionOccurred } = options;
  if (options.useOriginalMessage && options.useOriginalBody)
    throw new ConfigError('set useOriginalMessage or useOriginalBody, not both');
  return {
    policy: (redeliveryPolicy ?? redeliveryPolicyRef) && mergePolicies(redeliveryPolicyRef, redeliveryPolicy),
    retryWhile:
      options.retryWhile ?? (retryWhileRef === undefined ? undefined : await predicateOf(retryWhileRef, context)),
    onRedelivery: onRedelivery === undefined ? undefined : asProcessor(onRedelivery),
    onExceptionOccurred: onExceptionOccurred === undefined ? undefined : asProcessor(onExceptionOccurred),
    useOriginal: options.useOriginalMessage ? 'message' : options.useOriginalBody ? 'body' : undefined,
  };
}

export const redeliveryPolicyProfile = defineDeclaration({
  name: 'redeliveryPolicyProfile',
  doc: 'Names a redelivery policy, for `redeliveryPolicyRef`.',
  early: true,
  options: { id: option.text('Its name.').required(), ...redeliveryOptions },
  declare: ({ id, ...policy }, context) => context.addBean(id, mergePolicies(policy)),
});

export const redeliveryPolicyBean = defineBean({
  name: 'RedeliveryPolicy',
  doc: 'A redelivery policy, for `redeliveryPolicyRef` or an error handler bean.',
  options: redeliveryOptions,
  create: (policy) => mergePolicies(policy),
});
