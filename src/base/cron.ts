import { ConfigError } from './errors';
import { timeZone } from './time-zone';

export interface CronOptions {
  /** By default the zone of this process. */
  readonly zone?: string;
  /** Sunday is 1, as in Quartz, and not 0 or 7, as in Spring and Unix. */
  readonly quartzDays: boolean;
}

const MINUTE = 60_000;
const NAMES = ['JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC', 'SUN MON TUE WED THU FRI SAT'].map((names) =>
  names.split(' '),
);

/** Quartz lets a range run over the end, as in `22-2` or `FRI-MON`. The library wants two ranges. */
function unwrapped(field: string, [least, most]: readonly number[], names: readonly string[] = []): string {
  const number = (word: string): number => (names.includes(word) ? names.indexOf(word) + least : Number(word));
  return field
    .toUpperCase()
    .replace(/(?<=^|,)(\w+)-(\w+)(?=,|$)/g, (range, from: string, to: string) =>
      number(from) > number(to) ? `${number(from)}-${most},${least}-${number(to)}` : range,
    );
}

/**
 * Compiles `second minute hour day month weekday [year]`; with five fields the second is 0.
 * The answer gives the first time after a moment, or `undefined` if there is none. Both are milliseconds since 1970.
 */
export async function compileCron(
  pattern: string,
  { zone, quartzDays }: CronOptions,
): Promise<(after: number) => number | undefined> {
  const { Cron } = await import('croner');
  const fields = pattern
    .trim()
    .replaceAll('?', '*')
    .split(/[\s+]+/);
  if (fields.length === 5) fields.unshift('0');
  if (fields.length !== 6 && fields.length !== 7)
    throw new ConfigError(
      `the schedule "${pattern}" needs the fields second, minute, hour, day, month and weekday, as in "0 30 6 ? * MON-FRI"`,
    );
  if (quartzDays && fields[5] === 'L') fields[5] = '7';
  const bounds = [[0, 59], [0, 59], [0, 23], [1, 31], [1, 12], quartzDays ? [1, 7] : [0, 6]];
  bounds.forEach((limits, index) => (fields[index] = unwrapped(fields[index], limits, NAMES[index - 4])));
  const offset = zone === undefined ? undefined : timeZone(zone).offset(0) / MINUTE;
  const place = /^(GMT|UTC)?[+-]/.test(zone ?? '') ? { utcOffset: offset } : { timezone: zone };
  try {
    const cron = new Cron(fields.join(' '), {
      ...place,
      alternativeWeekdays: quartzDays,
      sloppyRanges: true,
      domAndDow: true,
    });
    return (after) => cron.nextRun(new Date(after))?.getTime();
  } catch (cause) {
    throw new ConfigError(`the schedule "${pattern}" is not valid: ${(cause as Error).message.replace(/^\w+: /, '')}`, {
      cause,
    });
  }
}
