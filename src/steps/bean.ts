import { beanProcessor } from '../engine/beans/binding';
import { beanCallOptions, calledBean } from '../engine/beans/call-options';
import { defineStep } from '../engine/plugin/definitions';

export const bean = defineStep({
  name: 'bean',
  doc: "Calls a bean's method. What it returns becomes the body.",
  shorthand: 'ref',
  options: beanCallOptions,
  async create(options, context) {
    const { bean, label } = await calledBean(options, context);
    return beanProcessor(bean, options.method, label, context);
  },
});
