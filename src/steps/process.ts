import { asProcessor } from '../engine/beans/binding';
import type { Processor } from '../engine/plugin/contracts';
import { defineStep } from '../engine/plugin/definitions';
import { option } from '../engine/plugin/options';

export const processStep = defineStep({
  name: 'process',
  doc: 'Gives the exchange to a processor, which may change it.',
  shorthand: 'ref',
  options: {
    ref: option.ref<Processor | object>('A function of the exchange, or a bean with `process(exchange)`.').required(),
  },
  create: ({ ref }) => asProcessor(ref),
});
