import type { AggregationStrategy } from '../../beans/aggregation/strategy';
import { asProcessor } from '../../engine/beans/binding';
import type { Context } from '../../engine/plugin/context';
import type { Processor } from '../../engine/plugin/contracts';
import { defineSettings } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';
import { noThreadPool } from '../no-thread-pool';
import { strategyOf, strategyOptions } from '../strategy';

export const parallelSettings = defineSettings({
  name: 'parallel',
  doc: 'How `split`, `multicast` and `recipientList` work with `parallelProcessing`.',
  options: { branches: option.integer('How many branches of one message run at once.', { min: 1 }).default(10) },
});

/** What `split`, `multicast` and `recipientList` have in common. */
export const fanOutOptions = {
  ...strategyOptions,
  parallelProcessing: option.boolean('Runs several branches at once. The step still waits for all.').default(false),
  streaming: option
    .boolean('Merges parallel results as they come, and not in order. A split does not count its parts beforehand.')
    .default(false),
  stopOnException: option.boolean('Begins no further branch after an error, even a handled one.').default(false),
  timeout: option.duration('With `parallelProcessing`, how long to wait for the results in all.').default(0),
  onPrepare: option.ref<Processor | object>("A processor that is given each branch's copy first."),
  shareUnitOfWork: option
    .boolean("A branch's `useOriginalMessage` means the whole message, and a handled error ends the whole message.")
    .default(false),
  executorService: option.text('Any value turns `parallelProcessing` on; there are no thread pools on Node.'),
  parallelAggregate: noThreadPool,
  synchronous: noThreadPool,
  stopOnAggregateException: option.ignored("a strategy's error always fails the message"),
};

export interface FanOutPlan {
  readonly context: Context;
  readonly strategy: AggregationStrategy | undefined;
  /** How many branches may run at once; 0 runs them one after the other. */
  readonly width: number;
  readonly inArrivalOrder: boolean;
  readonly stopOnException: boolean;
  readonly shareUnitOfWork: boolean;
  readonly timeout: number;
  readonly prepare: Processor | undefined;
}

export function planFanOut(
  options: Options<typeof fanOutOptions>,
  context: Context,
  defaultStrategy?: AggregationStrategy,
): FanOutPlan {
  const { streaming, stopOnException, shareUnitOfWork, timeout, onPrepare, executorService } = options;
  const parallel = options.parallelProcessing || executorService !== undefined;
  if (parallel) context.mark('parallel');
  if (executorService !== undefined) context.notice('executorService only turns parallelProcessing on');
  if (timeout > 0 && !parallel) context.warn('timeout has no effect without parallelProcessing');
  return {
    context,
    strategy: strategyOf(options) ?? defaultStrategy,
    width: parallel ? context.settings(parallelSettings).branches : 0,
    inArrivalOrder: streaming,
    stopOnException,
    shareUnitOfWork,
    timeout,
    prepare: onPrepare && asProcessor(onPrepare),
  };
}
