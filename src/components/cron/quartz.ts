import { ConfigError } from '../../base/errors';
import { defineComponent } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';
import { type Schedule, ticks } from '../timer/ticks';
import { cronSchedule, onlyKeys } from './schedule';

const NO_STORE = 'schedules are not stored';

const options = {
  cron: option.text('Second, minute, hour, day, month, weekday and perhaps year. Sunday is 1.'),
  trigger: option.map(
    '`trigger.timeZone` for `cron`. In place of `cron`: `trigger.repeatInterval` in milliseconds, and `trigger.repeatCount`, the messages after the first.',
  ),
  triggerStartDelay: option.duration('The wait before the schedule begins.').default(500),
  startDelayedSeconds: option.integer('A further wait, in seconds.', { min: 0 }).default(0),
  fireNow: option.boolean('Without `cron`, the first message comes with no wait.').default(false),
  autoStartScheduler: option.refused('set autoStartup="false" on the route', true),
  customCalendar: option.refused('leave out the days in the schedule, or with a filter'),
  stateful: option.ignored('the next message always waits for room in the route'),
  job: option.map('Accepted and without effect, since jobs are not stored.'),
  deleteJob: option.ignored(NO_STORE),
  pauseJob: option.ignored(NO_STORE),
  durableJob: option.ignored(NO_STORE),
  recoverableJob: option.ignored(NO_STORE),
  usingFixedCamelContextName: option.ignored(NO_STORE),
  prefixJobNameWithEndpointId: option.ignored(NO_STORE),
};

function whole(name: string, text: string, least: number): number {
  if (!/^-?\d+$/.test(text) || Number(text) < least)
    throw new ConfigError(`trigger.${name} must be a whole number from ${least}, not "${text}"`);
  return Number(text);
}

async function scheduleOf(given: Options<typeof options>): Promise<Schedule> {
  const wait = given.triggerStartDelay + given.startDelayedSeconds * 1000;
  if (given.cron !== undefined) {
    const { timeZone } = onlyKeys(given.trigger, 'trigger', ['timeZone']);
    const schedule = await cronSchedule(given.cron, { zone: timeZone, quartzDays: true });
    return { ...schedule, first: (now) => schedule.first(now + wait) };
  }
  const { repeatInterval = '1000', repeatCount = '-1' } = onlyKeys(given.trigger, 'trigger', [
    'repeatInterval',
    'repeatCount',
  ]);
  const interval = whole('repeatInterval', repeatInterval, 0);
  return {
    repeatCount: whole('repeatCount', repeatCount, -1) + 1,
    first: (now) => now + (given.fireNow ? 0 : wait),
    next: ({ due }, now) => Math.max(due + interval, now),
  };
}

export const quartzComponent = defineComponent({
  name: 'quartz',
  aliases: ['quartz2'],
  doc: "Starts an empty message on a schedule in Quartz's syntax, or at an interval.",
  path: 'triggerName',
  options: {
    triggerName: option.text('Any name, perhaps as `group/name`.').required(),
    groupName: option.text('The header `triggerGroup`.').default('Camel'),
  },
  consumer: {
    options,
    async create(given, context) {
      if (given.job.size > 0) context.notice(`job.* has no effect: ${NO_STORE}`);
      const [name, group = given.groupName] = given.triggerName.split('/').reverse();
      const describe: Schedule['describe'] = ({ headers }, { due, fired }) => {
        headers.setAll({
          triggerName: name,
          triggerGroup: group,
          fireTime: new Date(fired),
          scheduledFireTime: new Date(due),
        });
      };
      return ticks({ ...(await scheduleOf(given)), describe }, context);
    },
  },
});
