import { ConfigError } from './errors';

export interface TimeZone {
  /** Milliseconds ahead of UTC at a moment. */
  offset(time: number): number;
  name(time: number, style: 'short' | 'long'): string;
}

const MINUTE = 60_000;
const FIXED = /^(?:GMT|UTC)?([+-])(\d\d?)(?::?([0-5]\d))?$/;

/** `+02:00` with the separator `:`. */
export function offsetText(offset: number, separator: string): string {
  const minutes = Math.round(Math.abs(offset) / MINUTE);
  const two = (value: number): string => String(value).padStart(2, '0');
  return `${offset < 0 ? '-' : '+'}${two(Math.floor(minutes / 60))}${separator}${two(minutes % 60)}`;
}

function namer(
  timeZone: string | undefined,
  locale: string,
  timeZoneName: 'short' | 'long' | 'longOffset',
): (time: number) => string {
  let format: Intl.DateTimeFormat | undefined;
  return (time) =>
    (format ??= new Intl.DateTimeFormat(locale, { timeZone, timeZoneName }))
      .formatToParts(time)
      .find(({ type }) => type === 'timeZoneName')!.value;
}

function names(id: string | undefined): TimeZone['name'] {
  const long = namer(id, 'en-US', 'long');
  // Each locale abbreviates only the zones of its own region.
  const short = ['en-US', 'en-GB', 'en-AU', 'en-IN'].map((locale) => namer(id, locale, 'short'));
  return (time, style) =>
    style === 'long' ? long(time) : (short.find((name) => !/\d/.test(name(time))) ?? short[0])(time);
}

function regional(id: string): TimeZone {
  const written = namer(id, 'en-US', 'longOffset');
  let known = { minute: NaN, offset: 0 };
  const offset = (time: number): number => {
    const minute = Math.floor(time / MINUTE);
    if (minute !== known.minute) {
      const [, sign = '+', hours = 0, minutes = 0, seconds = 0] =
        /([+-])(\d+):(\d+)(?::(\d+))?/.exec(written(time)) ?? [];
      known = {
        minute,
        offset: Number(`${sign}1000`) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)),
      };
    }
    return known.offset;
  };
  try {
    offset(0);
  } catch (cause) {
    throw new ConfigError(`unknown time zone "${id}"; use a name such as Europe/Berlin, UTC or GMT+2`, { cause });
  }
  return { offset, name: names(id) };
}

/** A zone by Java's id: `Europe/Berlin`, `UTC`, `GMT+8`. Without one, the zone of this process. */
export function timeZone(id?: string): TimeZone {
  if (id === undefined) return { offset: (time) => -new Date(time).getTimezoneOffset() * MINUTE, name: names(id) };
  if (/^(UTC|GMT|Z)$/.test(id)) return { offset: () => 0, name: () => id };
  const [, sign, hours, minutes = 0] = FIXED.exec(id) ?? [];
  if (sign === undefined || Number(hours) > 18) return regional(id);
  const offset = Number(`${sign}${MINUTE}`) * (Number(hours) * 60 + Number(minutes));
  return { offset: () => offset, name: () => `GMT${offsetText(offset, ':')}` };
}
