import { andThen } from '../base/awaitable';
import { DataError } from '../base/errors';
import { TIME_UNIT_NAMES, TIME_UNITS } from '../base/time-units';
import { parseDuration } from '../engine/load/scalars';
import type { Exchange } from '../engine/message/exchange';
import { defineStep } from '../engine/plugin/definitions';
import { option } from '../engine/plugin/options';
import { noThreadPool } from './no-thread-pool';
import { textOf } from './values';

function millisecondsOf(value: unknown, exchange: Exchange): number {
  const text = textOf(value, exchange).trim();
  if (text === '') return 0;
  try {
    return typeof value === 'number' ? value : parseDuration(text);
  } catch (error) {
    throw new DataError(`the delay "${text}" is not a duration such as 500 or 2s`, { cause: error });
  }
}

export const delay = defineStep({
  name: 'delay',
  doc: 'Waits before the message goes on.',
  options: {
    expression: option.expression('How long: milliseconds, or a duration such as `2s`.').required(),
    asyncDelayed: option.ignored('a delay never blocks the process; add threads to let the next message pass it'),
    callerRunsWhenRejected: noThreadPool,
    executorService: noThreadPool,
    steps: option.steps('Run after the delay.'),
  },
  create:
    ({ expression, steps }, context) =>
    (exchange) =>
      andThen(expression(exchange), (value) => {
        const milliseconds = millisecondsOf(value, exchange);
        return andThen(milliseconds > 0 ? context.sleep(milliseconds) : undefined, () => steps(exchange));
      }),
});

export const sample = defineStep({
  name: 'sample',
  doc: 'Lets some messages through, and ends the others as `stop` does.',
  shorthand: 'samplePeriod',
  options: {
    samplePeriod: option.duration('At most one message passes in this time. Without it, one second.'),
    units: option
      .choice(TIME_UNIT_NAMES, 'The unit of a `samplePeriod` that is a plain number.')
      .default('MILLISECONDS'),
    messageFrequency: option.integer('Every so-manyth message passes, in place of one in each period.', { min: 1 }),
    steps: option.steps('Run for the messages that pass.'),
  },
  create({ samplePeriod, units, messageFrequency, steps }, { scheduler }) {
    const period = samplePeriod === undefined ? 1000 : samplePeriod * TIME_UNITS[units];
    let count = 0;
    let nextAllowed = -Infinity;
    function passes(): boolean {
      if (messageFrequency) return ++count % messageFrequency === 0;
      if (scheduler.now() < nextAllowed) return false;
      nextAllowed = scheduler.now() + period;
      return true;
    }
    return (exchange) => (passes() ? steps(exchange) : void (exchange.stopped = true));
  },
});
