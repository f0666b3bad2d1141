import { timer } from 'rxjs';
import { ConfigError } from '../../base/errors';
import type { Context } from '../../engine/plugin/context';
import type { Processor } from '../../engine/plugin/contracts';
import { defineComponent } from '../../engine/plugin/definitions';
import { logAt, logLevelOption } from '../../engine/plugin/log-level';
import { option, type Options } from '../../engine/plugin/options';
import { describeExchange, describeOptions } from './describe';

const groupOptions = {
  groupSize: option.integer('Logs only the count and the rate, after every so many messages.', { min: 1 }),
  groupInterval: option.duration('Logs only the count and the rate, at this interval.'),
  groupDelay: option.duration('The wait before the first such line; one interval by default.'),
  groupActiveOnly: option.boolean('Leaves out intervals without messages.').default(true),
};

function throughput(options: Options<typeof groupOptions>, write: (line: string) => void, context: Context): Processor {
  const { groupSize, groupInterval, groupDelay = groupInterval ?? 0, groupActiveOnly } = options;
  if (groupSize !== undefined && groupInterval !== undefined)
    throw new ConfigError('set groupSize or groupInterval, not both');
  let [total, reported] = [0, 0];
  let since: number | undefined;
  const report = (): void => {
    const now = context.scheduler.now();
    const rate = ((total - reported) * 1000) / Math.max(1, now - (since ?? now));
    write(`Received: ${total} messages so far; the last ${total - reported} at ${rate.toFixed(1)} a second`);
    [reported, since] = [total, now];
  };
  if (groupInterval !== undefined) {
    context.onStart(() => {
      const ticks = timer(groupDelay, groupInterval, context.scheduler).subscribe(() => {
        if (total > reported || !groupActiveOnly) report();
      });
      context.onStop(() => ticks.unsubscribe());
    });
  }
  return () => {
    since ??= context.scheduler.now();
    if (++total - reported === groupSize) report();
  };
}

export const logComponent = defineComponent({
  name: 'log',
  doc: 'Writes the message, or the rate of messages, to the log.',
  path: 'loggerName',
  options: { loggerName: option.text("The line's `logger` field.").required() },
  producer: {
    options: {
      level: logLevelOption('The level of the lines.').default('INFO'),
      marker: option.text("The line's `marker` field."),
      ...describeOptions,
      ...groupOptions,
    },
    create(options, context) {
      const { loggerName: logger, level, marker, groupSize, groupInterval } = options;
      const write = (line: string, fields?: object): void =>
        logAt(context.logger, level, { logger, marker, ...fields }, line);
      if (groupSize !== undefined || groupInterval !== undefined) return throughput(options, write, context);
      return (exchange) =>
        write(describeExchange(exchange, options), { route: exchange.routeId, exchangeId: exchange.id });
    },
  },
});
