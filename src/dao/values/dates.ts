import { isDate } from 'node:util/types';
import { DAY, serialDateText } from '../../base/date-serial';
import { type TimeZone, timeZone } from '../../base/time-zone';
import type { DateParts } from './date-pattern';
import { readDateParts } from './date-text';
import { Misfit, type Reading, type TextRules } from './reading';

const EARLIEST = Date.parse('0001-01-01T00:00:00Z');
const LATEST = Date.parse('9999-12-31T23:59:59.999Z');

/** Days that are in their stored form already and exist in every year. */
const SURE_DAY = /^[12]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])$/;

const pad = (number: number, width = 2): string => String(number).padStart(width, '0');
const notA = (what: string): Misfit => new Misfit(`is not a ${what}; for an unusual spelling set dateFormat`);

/** Five digits reach from 1927 to 2173. Shorter numbers are more likely years, or no dates at all. */
const SERIAL = /^\d{5}(?:[.,]\d+)?$/;

function dayParts(value: unknown, rules: TextRules): DateParts | undefined {
  const parts = typeof value === 'string' ? readDateParts(value, rules) : undefined;
  const text = typeof value === 'string' || typeof value === 'number' ? String(value) : '';
  if (parts || !SERIAL.test(text)) return parts;
  if (rules.dateEpoch === undefined)
    throw new Misfit("may be a spreadsheet's date serial; set dateEpoch to 1900 or 1904");
  // Exports round the fraction, which leaves the time a little off its second.
  const serial = Math.round(Number(text.replace(',', '.')) * 86_400) / 86_400;
  return readDateParts(serialDateText(serial, rules.dateEpoch)!, {});
}

export function toDate(value: unknown, { rules }: Reading): string {
  if (typeof value === 'string' && rules.dateFormat === undefined && SURE_DAY.test(value)) return value;
  if (isDate(value)) return dateOfMidnight(checkedMoment(value));
  const parts = dayParts(value, rules);
  const { year, month, day } = checkedDay(parts, 'date');
  if (millisecondOfDay(parts!, rules) !== 0) throw new Misfit('has a time of day, but the property holds a date');
  return `${pad(year, 4)}-${pad(month)}-${pad(day)}`;
}

/** Both `new Date('2026-04-03')` and `new Date(2026, 3, 3)` mean that day, wherever the program runs. */
function dateOfMidnight(moment: Date): string {
  for (const time of [moment.getTime(), moment.getTime() - moment.getTimezoneOffset() * 60_000]) {
    if (time % DAY === 0) return new Date(time).toISOString().slice(0, 10);
  }
  throw new Misfit('has a time of day, but the property holds a date');
}

export function toTime(value: unknown, { rules }: Reading): string {
  const parts = typeof value === 'string' ? readDateParts(value, rules) : undefined;
  if (parts?.hour === undefined || parts.day !== undefined) throw notA('time of day');
  if (parts.offset) throw new Misfit('has a zone, but the property holds a time of day without one');
  return new Date(millisecondOfDay(parts, rules))
    .toISOString()
    .slice(11, 23)
    .replace(/\.000$/, '');
}

export function toTimestamp(value: unknown, { rules }: Reading): Date {
  if (isDate(value)) return new Date(checkedMoment(value).getTime());
  const parts = dayParts(value, rules);
  const { year, month, day } = checkedDay(parts, 'timestamp');
  const clock = new Date(0).setUTCFullYear(year, month - 1, day) + millisecondOfDay(parts!, rules);
  if (parts!.offset !== undefined) return checkedMoment(new Date(clock - parts!.offset * 60_000));
  return checkedMoment(new Date(rules.timeZone === undefined ? clock : momentIn(rules, clock)));
}

function checkedMoment(moment: Date): Date {
  if (moment.getTime() >= EARLIEST && moment.getTime() <= LATEST) return moment;
  throw new Misfit('is not within the years 1 to 9999');
}

function daysIn(year: number, month: number): number {
  if (month !== 2) return [4, 6, 9, 11].includes(month) ? 30 : 31;
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return isLeap ? 29 : 28;
}

function checkedDay(parts: DateParts | undefined, what: string): { year: number; month: number; day: number } {
  const { year, month, day } = parts ?? {};
  if (year === undefined || month === undefined || day === undefined) throw notA(what);

  if (year < 1 || month < 1 || month > 12 || day < 1 || day > daysIn(year, month))
    throw new Misfit('is a day that does not exist');
  return { year, month, day };
}

function millisecondOfDay({ hour = 0, minute = 0, second = 0, fraction = '' }: DateParts, rules: TextRules): number {
  if (hour > 23 || minute > 59 || second > 59) throw new Misfit('has a time that does not exist');
  if (!rules.round && /[1-9]/.test(fraction.slice(3))) {
    throw new Misfit('is finer than a millisecond; set round=true to cut it');
  }
  return ((hour * 60 + minute) * 60 + second) * 1000 + Number(fraction.slice(0, 3).padEnd(3, '0'));
}

const zones = new WeakMap<TextRules, TimeZone>();

/** The moment at which the clocks of the rules' zone show `clock`. */
function momentIn(rules: TextRules, clock: number): number {
  const zone = zones.get(rules) ?? timeZone(rules.timeZone);
  zones.set(rules, zone);
  const [before, after] = [zone.offset(clock - DAY), zone.offset(clock + DAY)];
  if (before === after) return clock - before;
  const fitting = [before, after].filter((offset) => zone.offset(clock - offset) === offset);
  if (fitting.length === 1) return clock - fitting[0];
  const happens = fitting.length === 0 ? 'does not happen' : 'happens twice';
  throw new Misfit(`${happens} in timeZone ${rules.timeZone}, as the clocks change then; give it an offset`);
}
