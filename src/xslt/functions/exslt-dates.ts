import type { ValueType, XPathFunction } from '../../xpath/expression';
import { calling } from '../../xpath/functions';
import type { NodeSet } from '../../xpath/runtime/values';
import { stringsOf } from '../runtime/keys';
import {
  DAY_NAMES,
  dayInYear,
  has,
  instantOf,
  localMoment,
  type Moment,
  MONTH_NAMES,
  parseMoment,
  utcDate,
  weekInMonth,
  weekInYear,
  writeMoment,
} from './calendar';
import { formatMoment, readMoment } from './date-patterns';
import { addDuration, durationBetween, parseDuration, sumOfDurations, writeDuration } from './durations';

function writeNow(now: Date): string {
  return writeMoment(localMoment(now));
}

/** Declares a function of one date, which is the time of the run if left out. */
function ofDate(returns: ValueType, run: (text: string) => unknown): XPathFunction {
  return {
    parameters: ['string'],
    required: 0,
    returns,
    generate: ({ generator: { program }, codes }) =>
      program.call(run, codes().at(0) ?? program.call(writeNow, 'r.now')),
  };
}

function momentWith(text: string, fields: string): Moment | undefined {
  const moment = parseMoment(text);
  return moment && has(moment, fields) ? moment : undefined;
}

/** Declares a function that needs these fields, and gives NaN for a date without them. */
function numberFrom(
  fields: string,
  read: (clock: Date) => number | boolean,
  returns: ValueType = 'number',
): XPathFunction {
  return ofDate(returns, (text) => {
    const moment = momentWith(text, fields);
    return moment ? read(moment.clock) : NaN;
  });
}

function textFrom(fields: string, read: (moment: Moment) => string): XPathFunction {
  return ofDate('string', (text) => {
    const moment = momentWith(text, fields);
    return moment ? read(moment) : '';
  });
}

function secondsOf(text: string): number {
  const duration = parseDuration(text);
  if (duration) return duration.months === 0 ? duration.seconds : NaN;
  const moment = momentWith(text, 'Y');
  return moment ? instantOf(moment) / 1000 : NaN;
}

function ofTwoTexts(run: (a: string, b: string) => string | undefined): XPathFunction {
  return calling((a: string, b: string) => run(a, b) ?? '', ['string', 'string'], 'string');
}

export function exsltDates(): Record<string, XPathFunction> {
  return {
    'date-time': { ...ofDate('string', (now) => now), parameters: [] },
    date: textFrom('YMD', (moment) => writeMoment({ ...moment, type: 'date' })),
    time: textFrom('t', (moment) => writeMoment({ ...moment, type: 'time' })),
    year: numberFrom('Y', (clock) => clock.getUTCFullYear()),
    'leap-year': numberFrom('Y', (clock) => utcDate(clock.getUTCFullYear(), 1, 29).getUTCMonth() === 1, 'any'),
    'month-in-year': numberFrom('M', (clock) => clock.getUTCMonth() + 1),
    'month-name': textFrom('M', ({ clock }) => MONTH_NAMES[clock.getUTCMonth()]),
    'month-abbreviation': textFrom('M', ({ clock }) => MONTH_NAMES[clock.getUTCMonth()].slice(0, 3)),
    'week-in-year': numberFrom('YMD', weekInYear),
    'week-in-month': numberFrom('YMD', weekInMonth),
    'day-in-year': numberFrom('YMD', dayInYear),
    'day-in-month': numberFrom('D', (clock) => clock.getUTCDate()),
    'day-of-week-in-month': numberFrom('YMD', (clock) => Math.ceil(clock.getUTCDate() / 7)),
    'day-in-week': numberFrom('YMD', (clock) => clock.getUTCDay() + 1),
    'day-name': textFrom('YMD', ({ clock }) => DAY_NAMES[clock.getUTCDay()]),
    'day-abbreviation': textFrom('YMD', ({ clock }) => DAY_NAMES[clock.getUTCDay()].slice(0, 3)),
    'hour-in-day': numberFrom('t', (clock) => clock.getUTCHours()),
    'minute-in-hour': numberFrom('t', (clock) => clock.getUTCMinutes()),
    'second-in-minute': numberFrom('t', (clock) => (clock.getUTCSeconds() * 1000 + clock.getUTCMilliseconds()) / 1000),
    seconds: ofDate('number', secondsOf),
    duration: {
      parameters: ['number'],
      required: 0,
      returns: 'string',
      generate: ({ generator, codes }) =>
        generator.program.call(
          (seconds: number) => writeDuration({ months: 0, seconds }),
          codes().at(0) ?? 'Math.floor(r.now/1000)',
        ),
    },
    sum: calling((nodes: NodeSet) => writeDuration(sumOfDurations(stringsOf(nodes))), ['nodes'], 'string'),
    'add-duration': ofTwoTexts((a, b) => writeDuration(sumOfDurations([a, b]))),
    add: ofTwoTexts((date, length) => {
      const [moment, duration] = [momentWith(date, 'Y'), parseDuration(length)];
      return moment && duration && writeMoment(addDuration(moment, duration));
    }),
    difference: ofTwoTexts((a, b) => {
      const [start, end] = [momentWith(a, 'Y'), momentWith(b, 'Y')];
      return start && end && writeDuration(durationBetween(start, end));
    }),
    'format-date': ofTwoTexts((date, pattern) => {
      const moment = parseMoment(date);
      return moment && formatMoment(moment, pattern);
    }),
    'parse-date': ofTwoTexts((text, pattern) => {
      const moment = readMoment(text, pattern);
      return moment && writeMoment(moment);
    }),
  };
}
