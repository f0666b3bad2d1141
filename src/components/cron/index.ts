import { defineComponent } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { ticks } from '../timer/ticks';
import { cronSchedule } from './schedule';

export const cronComponent = defineComponent({
  name: 'cron',
  doc: 'Starts an empty message at the times of a cron schedule.',
  path: 'name',
  options: { name: option.text('Any name.').required() },
  consumer: {
    options: {
      schedule: option
        .text('Second, minute, hour, day, month, weekday and perhaps year: `0 30 6 ? * MON-FRI`.')
        .required(),
      timeZone: option.text('Its zone, such as `Europe/Berlin`; that of the process by default.'),
    },
    create: async ({ schedule, timeZone }, context) => ticks(await cronSchedule(schedule, { zone: timeZone }), context),
  },
});
