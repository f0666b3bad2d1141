import { beanProcessor } from '../../engine/beans/binding';
import { beanCallOptions } from '../../engine/beans/call-options';
import { defineComponent } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';

const { method, scope, cache, multiParameterArray } = beanCallOptions;

export const beanComponent = defineComponent({
  name: 'bean',
  aliases: ['class'],
  doc: "Calls a bean's method, as the `bean` step does. Under `class:`, the path names a class.",
  path: 'beanName',
  options: { beanName: option.text('The id of the bean, or a class.').required() },
  producer: {
    options: { method, scope, cache, multiParameterArray },
    async create({ beanName, method }, context) {
      const isClassName =
        context.uri.scheme === 'class' || (beanName.includes('.') && !context.beanIds().includes(beanName));
      // Loading a module runs it, so a message may only choose among the beans that there are.
      const bean = await context.bean(isClassName && !context.uri.literal ? `#type:${beanName}` : `#bean:${beanName}`);
      return beanProcessor(bean, method, `the bean ${beanName}`, context);
    },
  },
});
