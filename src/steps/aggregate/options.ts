import type { AggregationRepository } from '../../beans/aggregation/repository';
import { option, type Options } from '../../engine/plugin/options';
import { noThreadPool } from '../no-thread-pool';
import { strategyOptions } from '../strategy';

const locked = option.ignored('an aggregator is locked while it changes, also against other nodes');

export const aggregateOptions = {
  correlationExpression: option.expression('Gives the key of the group that a message belongs to.').required(),
  ...strategyOptions,
  groupExchanges: option.boolean('Stands for GroupedExchangeAggregationStrategy.').default(false),
  aggregationRepository: option.ref<AggregationRepository>('Where groups are kept. By default, in `.guanaco/`.', [
    'lock',
  ]),
  completionSize: option.integer('A group is complete with this many messages.', { min: 0 }),
  completionSizeExpression: option.expression('The size, from the latest message. It outranks `completionSize`.'),
  completionPredicate: option.predicate('A group is complete when this holds for the merged message.'),
  eagerCheckCompletion: option.boolean('The predicate sees the incoming message instead.').default(false),
  completionTimeout: option.duration('A group is complete when nothing has come for it for this long.'),
  completionTimeoutExpression: option.expression('The timeout in milliseconds, from the latest message.'),
  completionInterval: option.duration('All groups are complete each time that this has passed.'),
  completionFromBatchConsumer: option
    .boolean("All groups are complete when the whole of a source's poll has come.")
    .default(false),
  completionOnNewCorrelationGroup: option.boolean('A new key completes all other groups.').default(false),
  forceCompletionOnStop: option.boolean('A stop completes all groups. Otherwise they stay stored.').default(false),
  completeAllOnStop: option.boolean('A stop waits for groups that will time out.').default(false),
  discardOnCompletionTimeout: option.boolean('Drops a group that times out.').default(false),
  discardOnAggregationFailure: option
    .boolean('Drops the group and the message when the strategy fails.')
    .default(false),
  ignoreInvalidCorrelationKeys: option
    .boolean('Leaves out a message with an empty key, which otherwise fails.')
    .default(false),
  closeCorrelationKeyOnCompletion: option.integer(
    'Fails a message for one of this many groups that this process last completed; 0 is no limit.',
  ),
  parallelProcessing: option.boolean('Runs the steps for several completed groups at once.').default(false),
  completionTimeoutCheckerInterval: option.ignored('a timeout fires when it is due'),
  optimisticLocking: locked,
  optimisticLockRetryPolicy: locked,
  executorService: noThreadPool,
  timeoutCheckerExecutorService: noThreadPool,
  aggregateController: option.refused('send a message with the header CamelAggregationCompleteAllGroups'),
  steps: option.steps('Run for each completed group, as an input of its own.'),
};

export type AggregateOptions = Options<typeof aggregateOptions>;
