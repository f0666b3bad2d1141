import { ConfigError } from '../../base/errors';
import type { Context } from '../plugin/context';
import { option, type Options } from '../plugin/options';

/** How the `bean` step and the `method` language name their bean. */
export const beanCallOptions = {
  ref: option.ref('The bean.'),
  beanType: option.text('A class to make the bean from, in place of `ref`.'),
  method: option.text('Its method: a name, or a call such as `price(*, ${header.rate})`.'),
  scope: option.refused('keep what belongs to one message in its properties', 'Singleton'),
  cache: option.refused('keep what belongs to one message in its properties', true),
  multiParameterArray: option.refused('write the arguments in method, such as price(${body[0]}, ${body[1]})', false),
  validate: option.ignored('the method is always checked at load'),
};

/** The bean that these options name, and what to call it in errors. */
export async function calledBean(
  { ref, beanType }: Options<typeof beanCallOptions>,
  context: Context,
): Promise<{ bean: unknown; label: string }> {
  if (ref !== undefined) return { bean: ref, label: 'the bean' };
  if (beanType === undefined) throw new ConfigError('name a bean with ref, or a class with beanType');
  return {
    bean: await context.bean(`#type:${beanType.replace(/^#(class|type):/, '')}`),
    label: `the class ${beanType}`,
  };
}
