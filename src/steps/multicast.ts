import { latestStrategy } from '../beans/aggregation/stock-strategies';
import { defineStep } from '../engine/plugin/definitions';
import { option } from '../engine/plugin/options';
import { branchesFor, fanOut } from './fan-out/fan-out';
import { fanOutOptions, planFanOut } from './fan-out/options';

export const multicast = defineStep({
  name: 'multicast',
  doc: "Gives each of its steps a copy of the message. Without a strategy, the last one's result goes on.",
  options: { ...fanOutOptions, steps: option.steps('Each is a branch; group several with `pipeline`.') },
  create(options, context) {
    const plan = planFanOut(options, context, latestStrategy());
    return (exchange) => fanOut(plan, exchange, branchesFor(exchange, options.steps.each));
  },
});
