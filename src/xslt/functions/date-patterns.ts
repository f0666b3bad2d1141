import { DataError } from '../../base/errors';
import {
  DAY_NAMES,
  dayInYear,
  has,
  type Moment,
  MONTH_NAMES,
  padded,
  parseMoment,
  weekday,
  weekInMonth,
  weekInYear,
} from './calendar';

/** A run of one letter of Java's SimpleDateFormat, or fixed text. */
type Part = { readonly letter: string; readonly width: number } | string;

function partsOf(pattern: string): Part[] {
  return [...pattern.matchAll(/([a-zA-Z])\1*|'((?:[^']|'')*)'|[^]/g)].map((match) => {
    const [whole, letter, quoted] = match as (string | undefined)[];
    if (letter !== undefined) return { letter, width: whole!.length };
    return quoted === undefined ? whole! : quoted.replaceAll("''", "'") || "'";
  });
}

const shortened = (name: string, width: number): string => (width < 4 ? name.slice(0, 3) : name);

/** `+01`, `+0100` or `+01:00`. */
function isoZone(zone: string, width: number): string {
  if (width === 1) return zone.slice(0, 3);
  return width === 2 ? zone.replace(':', '') : zone;
}

/** For each letter, the fields that it needs and what it writes. */
const WRITERS: Record<
  string,
  [needs: string, write: (clock: Date, width: number, zone: string) => string | number] | undefined
> = {
  G: ['Y', (clock) => (clock.getUTCFullYear() > 0 ? 'AD' : 'BC')],
  y: ['Y', (clock, width) => (width === 2 ? clock.getUTCFullYear() % 100 : clock.getUTCFullYear())],
  M: [
    'M',
    (clock, width) => (width > 2 ? shortened(MONTH_NAMES[clock.getUTCMonth()], width) : clock.getUTCMonth() + 1),
  ],
  d: ['D', (clock) => clock.getUTCDate()],
  D: ['YMD', dayInYear],
  E: ['YMD', (clock, width) => shortened(DAY_NAMES[clock.getUTCDay()], width)],
  u: ['YMD', (clock) => weekday(clock) + 1],
  F: ['YMD', (clock) => Math.ceil(clock.getUTCDate() / 7)],
  w: ['YMD', weekInYear],
  W: ['YMD', weekInMonth],
  a: ['', (clock) => (clock.getUTCHours() < 12 ? 'AM' : 'PM')],
  H: ['', (clock) => clock.getUTCHours()],
  k: ['', (clock) => clock.getUTCHours() || 24],
  K: ['', (clock) => clock.getUTCHours() % 12],
  h: ['', (clock) => clock.getUTCHours() % 12 || 12],
  m: ['', (clock) => clock.getUTCMinutes()],
  s: ['', (clock) => clock.getUTCSeconds()],
  S: ['', (clock) => clock.getUTCMilliseconds()],
  z: ['', (_, __, zone) => (zone === 'Z' ? 'GMT' : zone && `GMT${zone}`)],
  Z: ['', (_, __, zone) => (zone === 'Z' ? '+0000' : zone.replace(':', ''))],
  X: ['', (_, width, zone) => isoZone(zone, width)],
};

function unknownLetter(letter: string, pattern: string): DataError {
  return new DataError(
    `the letter ${letter} is not supported in the date pattern "${pattern}"; put fixed text in single quotes`,
  );
}

/** Writes the fields as they stand, in English, without moving them to another time zone. */
export function formatMoment(moment: Moment, pattern: string): string {
  const texts = partsOf(pattern).map((part) => {
    if (typeof part === 'string') return part;
    const writer = WRITERS[part.letter];
    if (!writer) throw unknownLetter(part.letter, pattern);
    const value = has(moment, writer[0]) ? writer[1](moment.clock, part.width, moment.zone) : '';
    return typeof value === 'number' ? padded(value, part.width) : value;
  });
  return texts.join('');
}

function formOf({ letter, width }: Exclude<Part, string>, isFollowedByField: boolean, pattern: string): RegExp {
  if ('Ea'.includes(letter) || (letter === 'M' && width > 2)) return /^[a-z]+/i;
  if ('zZX'.includes(letter)) return /^(?:(?:GMT|UTC)?[-+]\d\d(?::?\d\d)?|Z|GMT|UTC)/;
  if (!'yMdHkKhmsS'.includes(letter)) throw unknownLetter(letter, pattern);
  return isFollowedByField ? new RegExp(`^\\d{${width}}`) : /^\d+/;
}

/** The text of each field by its letter, if the whole text fits the pattern. */
function readFields(text: string, pattern: string): Record<string, string | undefined> | undefined {
  const fields: Record<string, string> = {};
  const parts = partsOf(pattern);
  let rest = text.trim();
  for (const [i, part] of parts.entries()) {
    const found =
      typeof part === 'string' ? part : formOf(part, typeof parts[i + 1] === 'object', pattern).exec(rest)?.[0];
    if (found === undefined || !rest.startsWith(found)) return undefined;
    if (typeof part !== 'string') fields[part.letter] = found;
    rest = rest.slice(found.length);
  }
  return rest === '' ? fields : undefined;
}

/** A year of two digits is taken from 1969 to 2068. */
export function readMoment(text: string, pattern: string): Moment | undefined {
  const fields = readFields(text, pattern);
  if (!fields) return undefined;
  const { y, M, d, a, m = '0', s = '0', S = '0' } = fields;
  const hour = fields.H ?? fields.k ?? fields.K ?? fields.h;
  const year = y?.length === 2 ? Number(y) + (Number(y) < 69 ? 2000 : 1900) : Number(y);
  const month =
    Number(M) || MONTH_NAMES.findIndex((name) => name.toLowerCase().startsWith(M?.toLowerCase() ?? '?')) + 1;
  const hours = a === undefined ? Number(hour) : (Number(hour) % 12) + (a.toUpperCase() === 'PM' ? 12 : 0);
  const day = d === undefined ? '' : `-${padded(Number(d))}`;
  const yearText = y === undefined ? undefined : padded(year, 4);
  const date = M === undefined ? (yearText ?? (day && `--${day}`)) : `${yearText ?? '-'}-${padded(month)}${day}`;
  const time =
    hour === undefined ? '' : `${padded(hours)}:${padded(Number(m))}:${padded(Number(s))}.${padded(Number(S), 3)}`;
  const zone = (fields.z ?? fields.Z ?? fields.X ?? '')
    .replace(/^(?:GMT|UTC)$/, 'Z')
    .replace(/^[A-Z]*([-+]\d\d):?(\d\d)?$/, (_, h: string, min = '00') => `${h}:${min}`);
  return parseMoment(`${date}${date && time && 'T'}${time}${zone}`);
}
