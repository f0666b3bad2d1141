import { numberToText } from '../../xpath/runtime/values';
import { DAY, has, instantOf, type Moment, utcDate } from './calendar';

/** Months have no fixed length, so they are kept apart. */
export interface Duration {
  readonly months: number;
  readonly seconds: number;
}

const DURATION = /^(-?)P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$/;

export function parseDuration(text: string): Duration | undefined {
  const match = DURATION.exec(text.trim()) as (string | undefined)[] | null;
  if (!match) return undefined;
  const sign = match[1] === '' ? 1 : -1;
  const [years, months, days, hours, minutes, seconds] = match.slice(2).map((part) => Number(part ?? 0));
  return {
    months: sign * (years * 12 + months),
    seconds: sign * (((days * 24 + hours) * 60 + minutes) * 60 + seconds),
  };
}

/** Empty if there is no such duration, as when months and seconds differ in sign. */
export function writeDuration(duration: Duration | undefined): string {
  if (!duration || !Number.isFinite(duration.seconds) || duration.months * duration.seconds < 0) return '';
  const [months, seconds] = [Math.abs(duration.months), Math.abs(duration.seconds)];
  const part = (amount: number, unit: string): string => (amount === 0 ? '' : numberToText(amount) + unit);
  const date = part(Math.floor(months / 12), 'Y') + part(months % 12, 'M') + part(Math.floor(seconds / 86_400), 'D');
  const time =
    part(Math.floor(seconds / 3600) % 24, 'H') +
    part(Math.floor(seconds / 60) % 60, 'M') +
    part(Number((seconds % 60).toFixed(6)), 'S');
  if (date + time === '') return 'P0D';
  return `${duration.months < 0 || duration.seconds < 0 ? '-' : ''}P${date}${time && 'T'}${time}`;
}

export function sumOfDurations(texts: readonly string[]): Duration | undefined {
  const durations = texts.map(parseDuration);
  if (durations.length === 0) return undefined;
  return durations.reduce((a, b) => a && b && { months: a.months + b.months, seconds: a.seconds + b.seconds });
}

/** A day that the new month lacks becomes its last. The result gains the fields that the duration needs. */
export function addDuration(moment: Moment, { months, seconds }: Duration): Moment {
  const { clock, zone } = moment;
  const [year, month] = [clock.getUTCFullYear(), clock.getUTCMonth() + months];
  const day = Math.min(clock.getUTCDate(), utcDate(year, month + 1, 0).getUTCDate());
  const time = ((clock.getTime() % DAY) + DAY) % DAY;
  const sum = new Date(utcDate(year, month, day).getTime() + time + Math.round(seconds * 1000));
  if (has(moment, 't') || seconds % 86_400 !== 0) return { type: 'dateTime', clock: sum, zone };
  if (has(moment, 'D') || seconds !== 0) return { type: 'date', clock: sum, zone };
  return { type: has(moment, 'M') || months % 12 !== 0 ? 'gYearMonth' : 'gYear', clock: sum, zone };
}

/** Measured as finely as the coarser of the two allows. */
export function durationBetween(start: Moment, end: Moment): Duration {
  const bothHave = (field: string): boolean => has(start, field) && has(end, field);
  if (bothHave('t')) return { months: 0, seconds: (instantOf(end) - instantOf(start)) / 1000 };
  const days = Math.floor(end.clock.getTime() / DAY) - Math.floor(start.clock.getTime() / DAY);
  if (bothHave('D')) return { months: 0, seconds: days * 86_400 };
  const months = bothHave('M') ? end.clock.getUTCMonth() - start.clock.getUTCMonth() : 0;
  return { months: (end.clock.getUTCFullYear() - start.clock.getUTCFullYear()) * 12 + months, seconds: 0 };
}
