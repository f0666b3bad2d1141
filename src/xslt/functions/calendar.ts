/** The date and time types of XML Schema, by the fields that they have. */
export type MomentType = 'dateTime' | 'date' | 'time' | 'gYearMonth' | 'gYear' | 'gMonthDay' | 'gMonth' | 'gDay';

export interface Moment {
  readonly type: MomentType;
  /** The fields as written, held as if they were UTC. Those that the type lacks are from 1 January 1972, a leap year. */
  readonly clock: Date;
  /** `Z`, `+hh:mm`, `-hh:mm` or nothing. */
  readonly zone: string;
}

export const DAY = 86_400_000;
export const MONTH_NAMES =
  'January February March April May June July August September October November December'.split(' ');
export const DAY_NAMES = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

/** Y, M, D and t stand for year, month, day and time. */
const LAYOUTS: Record<MomentType, string> = {
  dateTime: 'Y-M-DTt',
  date: 'Y-M-D',
  time: 't',
  gYearMonth: 'Y-M',
  gYear: 'Y',
  gMonthDay: '--M-D',
  gMonth: '--M',
  gDay: '---D',
};

const FIELDS: Record<string, string> = {
  Y: '(?<year>-?\\d{4,6})',
  M: '(?<month>\\d\\d)',
  D: '(?<day>\\d\\d)',
  t: '(?<hour>\\d\\d):(?<minute>[0-5]\\d):(?<second>[0-5]\\d(?:\\.\\d+)?)',
};

let forms: [MomentType, RegExp][] | undefined;

function compileForms(): [MomentType, RegExp][] {
  return Object.entries(LAYOUTS).map(([type, layout]) => {
    const fields = layout.replace(/[YMDt]/g, (field) => FIELDS[field]) + (type === 'gMonth' ? '(?:--)?' : '');
    return [type as MomentType, new RegExp(`^${fields}(?<zone>Z|[-+](?:0\\d|1[0-4]):[0-5]\\d)?$`)];
  });
}

export function has({ type }: Moment, fields: string): boolean {
  return [...fields].every((field) => LAYOUTS[type].includes(field));
}

/** Months count from 0, and may overflow into years as days may into months. */
export function utcDate(year: number, month: number, day: number): Date {
  const date = new Date(0);
  date.setUTCFullYear(year, month, day);
  return date;
}

export function parseMoment(text: string): Moment | undefined {
  for (const [type, form] of (forms ??= compileForms())) {
    const fields: Record<string, string | undefined> | undefined = form.exec(text.trim())?.groups;
    if (!fields) continue;
    const { year = 1972, month = 1, day = 1, hour = 0, minute = 0, second = 0, zone = '' } = fields;
    const date = utcDate(Number(year), Number(month) - 1, Number(day));
    const time = Math.round(((Number(hour) * 60 + Number(minute)) * 60 + Number(second)) * 1000);
    if (date.getUTCMonth() !== Number(month) - 1 || time > DAY) return undefined;
    return { type, clock: new Date(date.getTime() + time), zone };
  }
  return undefined;
}

export function padded(number: number, width = 2): string {
  return (number < 0 ? '-' : '') + String(Math.abs(number)).padStart(width, '0');
}

export function writeMoment({ type, clock, zone }: Moment): string {
  if (Number.isNaN(clock.getTime())) return '';
  const fields: Record<string, string> = {
    Y: padded(clock.getUTCFullYear(), 4),
    M: padded(clock.getUTCMonth() + 1),
    D: padded(clock.getUTCDate()),
    t: clock
      .toISOString()
      .slice(-13, -1)
      .replace(/\.?0*$/, ''),
  };
  return LAYOUTS[type].replace(/[YMDt]/g, (field) => fields[field]) + zone;
}

function zoneOfMinutes(minutes: number): string {
  const size = Math.abs(minutes);
  return `${minutes < 0 ? '-' : '+'}${padded(Math.floor(size / 60))}:${padded(size % 60)}`;
}

/** An instant in the machine's time zone, to the second. */
export function localMoment(instant: Date): Moment {
  const minutes = -instant.getTimezoneOffset();
  const clock = new Date(instant.getTime() - instant.getMilliseconds() + minutes * 60_000);
  return { type: 'dateTime', clock, zone: zoneOfMinutes(minutes) };
}

/** Milliseconds since 1970. A moment without a zone counts as UTC. */
export function instantOf({ clock, zone }: Moment): number {
  const minutes = zone.length > 1 ? Number(zone.slice(1, 3)) * 60 + Number(zone.slice(4)) : 0;
  return clock.getTime() - (zone.startsWith('-') ? -minutes : minutes) * 60_000;
}

export function dayInYear(clock: Date): number {
  return Math.floor((clock.getTime() - utcDate(clock.getUTCFullYear(), 0, 1).getTime()) / DAY) + 1;
}

/** Monday is 0. */
export function weekday(clock: Date): number {
  return (clock.getUTCDay() + 6) % 7;
}

/** As ISO 8601 counts: a week belongs to the year of its Thursday. */
export function weekInYear(clock: Date): number {
  return Math.ceil(dayInYear(new Date(clock.getTime() + (3 - weekday(clock)) * DAY)) / 7);
}

/** Weeks start on Monday, and the first is the one that holds the first day. */
export function weekInMonth(clock: Date): number {
  return Math.ceil((clock.getUTCDate() + 6 - weekday(clock)) / 7);
}
