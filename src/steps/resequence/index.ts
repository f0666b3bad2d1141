import { isDate } from 'node:util/types';
import { ConfigError, DataError } from '../../base/errors';
import { defineStep } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { textOf } from '../values';
import { BatchOrder, StreamOrder } from './orders';
import { type Item, Resequencer } from './resequencer';

const BATCH_DEFAULTS = { batchSize: 100, batchTimeout: 1000, allowDuplicates: false, reverse: false };

const ignoreInvalidExchanges = option
  .boolean('Leaves out, with a warning, a message without a usable key, which otherwise fails.')
  .default(false);

const batchOptions = {
  batchSize: option.integer('How many messages are sorted at once.', { min: 1 }).default(BATCH_DEFAULTS.batchSize),
  batchTimeout: option
    .duration('Fewer are sorted when none has come for this long.')
    .default(BATCH_DEFAULTS.batchTimeout),
  allowDuplicates: option
    .boolean('Keeps messages with equal keys. Otherwise all but the first are dropped.')
    .default(false),
  reverse: option.boolean('The greatest key goes first.').default(false),
  ignoreInvalidExchanges,
};

const streamOptions = {
  capacity: option.integer('With this many waiting, senders wait too.', { min: 1 }).default(1000),
  timeout: option.duration('How long a message waits for the numbers before it.').default(1000),
  rejectOld: option.boolean('Fails a message that comes after a greater number has gone.').default(false),
  ignoreInvalidExchanges,
  deliveryAttemptInterval: option.ignored('a message goes as soon as it may'),
  comparator: option.refused('let the expression give consecutive whole numbers'),
};

export const resequence = defineStep({
  name: 'resequence',
  doc: 'Runs its steps on messages in the order of a key. The sender goes on at once.',
  coversRest: true,
  options: {
    expression: option.expression('Gives the key.').required(),
    batchConfig: option.child(batchOptions, 'Gathers messages and sorts them. This is the default.'),
    streamConfig: option.child(streamOptions, 'Follows consecutive whole numbers, and waits only at gaps.'),
    steps: option.steps(),
  },
  create({ expression, batchConfig, streamConfig, steps }, context) {
    if (batchConfig && streamConfig) throw new ConfigError('batchConfig and streamConfig exclude each other');
    const batch = batchConfig ?? BATCH_DEFAULTS;
    const stream = streamConfig && new StreamOrder<Item>(streamConfig.timeout);
    const capacity = streamConfig?.capacity ?? 2 * batch.batchSize;
    const resequencer = new Resequencer(stream ?? new BatchOrder(batch), capacity, steps, context);

    return async (exchange) => {
      const value = await expression(exchange);
      const text = isDate(value) ? String(value.getTime()) : textOf(value, exchange);
      const key = stream ? text.trim() : text;
      if (stream ? !/^[+-]?\d+$/.test(key) : value === null || value === undefined) {
        const reason = `the key ${expression.text ?? ''} is ${key === '' ? 'empty' : `"${key}", and no whole number`}`;
        if (!(streamConfig ?? batchConfig)?.ignoreInvalidExchanges)
          throw new DataError(reason, { javaClass: 'CamelExchangeException' });
        return context.logger.warn(
          { route: context.route.id, step: context.step.id },
          `a message is left out: ${reason}`,
        );
      }
      if (streamConfig?.rejectOld && stream?.last !== undefined && BigInt(key) < stream.last) {
        throw new DataError(`number ${key} comes after ${stream.last} has gone`, {
          javaClass: 'MessageRejectedException',
        });
      }
      await resequencer.add(key, exchange);
    };
  },
});
