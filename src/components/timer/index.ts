import { ConfigError } from '../../base/errors';
import { defineComponent } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { parseTime } from './start-time';
import { ticks } from './ticks';

export const timerComponent = defineComponent({
  name: 'timer',
  doc: 'Starts an empty message at intervals.',
  path: 'timerName',
  options: { timerName: option.text('Any name.').default('timer') },
  consumer: {
    options: {
      delay: option
        .duration('The wait before the first message. Below 0, all messages come without a wait.')
        .default('1s'),
      period: option.duration('The time from one message to the next. With 0 or less there is only one.').default('1s'),
      fixedRate: option.boolean('Catches up after a message that took longer than `period`.').default(false),
      repeatCount: option.integer('How many messages in all; 0 or less for no end.').default(0),
      time: option.text('The moment of the first message, in place of `delay`: `2027-01-31 06:00:00`.'),
      pattern: option.text('The Java date pattern in which `time` is written.'),
      includeMetadata: option
        .boolean(
          'Sets the properties `CamelTimerCounter`, `CamelTimerName`, `CamelTimerPeriod` and `CamelTimerFiredTime`, and the header `firedTime`.',
        )
        .default(true),
      name: option.ignored('a timer is named by timerName'),
      daemon: option.ignored('timers have no threads'),
      synchronous: option.ignored('the next message always waits for room in the route'),
      timer: option.refused('give createEngine a scheduler'),
    },
    create({ timerName, delay, period, fixedRate, repeatCount, time, pattern, includeMetadata }, context) {
      if (pattern !== undefined && time === undefined)
        throw new ConfigError('pattern says how time is written; set time too');
      const start = time === undefined ? undefined : parseTime(time, pattern);
      const interval = delay < 0 ? 0 : period;
      return ticks(
        {
          repeatCount: period <= 0 && delay >= 0 ? 1 : repeatCount,
          first: (now) => Math.max(now, start ?? now + delay),
          next: ({ due, fired }) => (fixedRate ? due : fired) + interval,
          describe({ properties, headers }, { count, fired }) {
            if (!includeMetadata) return;
            properties.set('CamelTimerCounter', count).set('CamelTimerName', timerName).set('CamelTimerPeriod', period);
            properties.set('CamelTimerFiredTime', new Date(fired));
            headers.set('firedTime', new Date(fired)).set('CamelMessageTimestamp', fired);
          },
        },
        context,
      );
    },
  },
});
