import { ConfigError } from '../../base/errors';
import { TIME_UNIT_NAMES, TIME_UNITS } from '../../base/time-units';
import { truth } from '../../engine/message/truth';
import { defineComponent } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';
import { cronSchedule } from '../cron/schedule';
import { type Schedule, ticks } from '../timer/ticks';

const NO_THREADS = 'timers have no threads';

const options = {
  initialDelay: option.duration('The wait before the first message.').default(1000),
  delay: option.duration('The wait between messages.').default(500),
  timeUnit: option.choice(TIME_UNIT_NAMES, 'The unit of both, if they are bare numbers.').default('MILLISECONDS'),
  useFixedDelay: option
    .boolean('`delay` counts from the end of a message. With false, from its planned start.')
    .default(true),
  repeatCount: option.integer('How many messages in all; 0 or less for no end.').default(0),
  greedy: option
    .boolean('Goes on without a wait until a message sets the property `CamelSchedulerPolledMessages` to false.')
    .default(false),
  backoffMultiplier: option.integer('How many turns are left out once a threshold is reached.', { min: 0 }).default(0),
  backoffErrorThreshold: option.integer('The threshold of failed messages in a row.', { min: 1 }),
  backoffIdleThreshold: option.integer(
    'The threshold of messages in a row that set `CamelSchedulerPolledMessages` to false.',
    { min: 1 },
  ),
  includeMetadata: option.boolean('Sets the properties `CamelTimerName` and `CamelTimerFiredTime`.').default(true),
  scheduler: option.choice(
    ['none', 'spring', 'quartz', 'quartz2'],
    'Any but `none` goes by `scheduler.cron`. Quartz numbers the days of the week from Sunday, and Spring from Monday.',
  ),
  'scheduler.cron': option.text('A cron schedule, in place of the delays.'),
  'scheduler.timeZone': option.text('Its zone; that of the process by default.'),
  startScheduler: option.refused('set autoStartup="false" on the route', true),
  sendEmptyMessageWhenIdle: option.ignored('every message is empty'),
  pollStrategy: option.refused('use onException'),
  poolSize: option.ignored(NO_THREADS),
  concurrentTasks: option.ignored(NO_THREADS),
  scheduledExecutorService: option.ignored(NO_THREADS),
  synchronous: option.ignored('the next message always waits for room in the route'),
  runLoggingLevel: option.ignored('turns are not logged'),
};

function delays(given: Options<typeof options>): Schedule {
  const { useFixedDelay, repeatCount, greedy, backoffMultiplier, backoffErrorThreshold, backoffIdleThreshold } = given;
  if (backoffMultiplier > 0 && backoffErrorThreshold === undefined && backoffIdleThreshold === undefined)
    throw new ConfigError('backoffMultiplier needs backoffErrorThreshold or backoffIdleThreshold');
  const unit = TIME_UNITS[given.timeUnit];
  const delay = given.delay * unit;
  let [errors, idle] = [0, 0];
  return {
    repeatCount,
    first: (now) => now + given.initialDelay * unit,
    ended({ properties }, failure) {
      errors = failure ? errors + 1 : 0;
      idle = truth(properties.get('CamelSchedulerPolledMessages') ?? true) ? 0 : idle + 1;
    },
    next({ due }, now) {
      if (greedy && errors + idle === 0) return now;
      const backsOff = errors >= (backoffErrorThreshold ?? Infinity) || idle >= (backoffIdleThreshold ?? Infinity);
      if (backsOff) [errors, idle] = [0, 0];
      return (useFixedDelay ? now : due) + delay * (backsOff ? backoffMultiplier + 1 : 1);
    },
  };
}

async function scheduleOf(given: Options<typeof options>): Promise<Schedule> {
  const { scheduler = 'none', 'scheduler.cron': cron, 'scheduler.timeZone': zone, repeatCount } = given;
  const quartzDays = scheduler === 'none' ? undefined : scheduler !== 'spring';
  if (cron !== undefined) return cronSchedule(cron, { zone, repeatCount, quartzDays });
  if (scheduler !== 'none') throw new ConfigError(`scheduler=${scheduler} needs scheduler.cron`);
  if (zone !== undefined) throw new ConfigError('scheduler.timeZone needs scheduler.cron');
  return delays(given);
}

export const schedulerComponent = defineComponent({
  name: 'scheduler',
  doc: 'Starts an empty message a fixed time after the last one ended.',
  path: 'name',
  options: { name: option.text('Any name.').required() },
  consumer: {
    options,
    async create(given, context) {
      const schedule = await scheduleOf(given);
      const describe: Schedule['describe'] = (exchange, { fired }) => {
        if (given.includeMetadata)
          exchange.properties.set('CamelTimerName', given.name).set('CamelTimerFiredTime', new Date(fired));
      };
      return ticks({ ...schedule, describe }, context);
    },
  },
});
