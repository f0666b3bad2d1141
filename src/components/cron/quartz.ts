import { ConfigError } from '../../base/errors';
import { nearest } from '../../base/suggest';
import type { Context } from '../../engine/plugin/context';
import { defineComponent } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';
import { type Schedule, ticks } from '../timer/ticks';
import { cronSchedule } from './schedule';

const NO_STORE = 'schedules are not stored';

const options = {
  cron: option.text('Second, minute, hour, day, month, weekday and perhaps year. Sunday is 1.'),
  'trigger.timeZone': option.text('The zone of `cron`; that of the process by default.'),
  'trigger.repeatInterval': option.duration('Without `cron`, the time from one message to the next.').default('1s'),
  'trigger.repeatCount': option
    .integer('Without `cron`, how many messages follow the first; -1 for no end.', { min: -1 })
    .default(-1),
  'trigger.misfireInstruction': option.ignored('times that were missed are left out'),
  triggerStartDelay: option.duration('The wait before the schedule begins.').default(500),
  startDelayedSeconds: option.integer('A further wait, in seconds.', { min: 0 }).default(0),
  fireNow: option.boolean('Without `cron`, the first message comes with no wait.').default(false),
  autoStartScheduler: option.refused('set autoStartup="false" on the route', true),
  customCalendar: option.refused('leave out the days in the schedule, or with a filter'),
  stateful: option.ignored('the next message always waits for room in the route'),
  trigger: option.map('Other properties of the trigger. Those that would change the schedule are refused.'),
  job: option.map('Accepted and without effect, since jobs are not stored.'),
  deleteJob: option.ignored(NO_STORE),
  pauseJob: option.ignored(NO_STORE),
  durableJob: option.ignored(NO_STORE),
  recoverableJob: option.ignored(NO_STORE),
  usingFixedCamelContextName: option.ignored(NO_STORE),
  prefixJobNameWithEndpointId: option.ignored(NO_STORE),
};

/** Quartz takes any name here. One that would change when messages come must not be dropped unseen. */
function checkTriggerProperty(name: string, context: Context): void {
  const likely = nearest(`trigger.${name}`, Object.keys(options));
  if (likely) throw new ConfigError(`quartz: has no option "trigger.${name}"; did you mean ${likely}?`);
  if (/start|end|cron|calendar|repeat|fire|zone|times/i.test(name)) {
    throw new ConfigError(`trigger.${name} is not supported; write the schedule with cron`);
  }
  context.notice(`trigger.${name} has no effect: ${NO_STORE}`);
}

async function scheduleOf(given: Options<typeof options>): Promise<Schedule> {
  const wait = given.triggerStartDelay + given.startDelayedSeconds * 1000;
  if (given.cron !== undefined) {
    const schedule = await cronSchedule(given.cron, { zone: given['trigger.timeZone'], quartzDays: true });
    return { ...schedule, first: (now) => schedule.first(now + wait) };
  }
  return {
    repeatCount: given['trigger.repeatCount'] + 1,
    first: (now) => now + (given.fireNow ? 0 : wait),
    next: ({ due }, now) => Math.max(due + given['trigger.repeatInterval'], now),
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
      for (const property of given.trigger.keys()) checkTriggerProperty(property, context);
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
