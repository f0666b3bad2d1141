import { type DatePiece, datePieces } from './date-pieces';
import { ConfigError } from './errors';
import { offsetText, type TimeZone, timeZone } from './time-zone';

interface Moment {
  readonly time: number;
  readonly zone: TimeZone;
  /** Its UTC fields show what a clock in the zone shows. */
  readonly clock: Date;
}

type Field = (moment: Moment, width: number) => string;

const DAY = 86_400_000;
const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const DAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

const padded = (value: number, width: number): string => String(value).padStart(width, '0');
const digits =
  (read: (clock: Date) => number): Field =>
  ({ clock }, width) =>
    padded(read(clock), width);
const word = (name: string, width: number): string => (width < 4 ? name.slice(0, 3) : name);
const year = (value: number, width: number): string => padded(width === 2 ? value % 100 : value, width);
const dayOfYear = (clock: Date): number =>
  Math.floor((clock.getTime() - new Date(0).setUTCFullYear(clock.getUTCFullYear())) / DAY) + 1;
/** Weeks run from Sunday and belong to the year in which they end, as in Java's English locale. */
const endOfWeek = (clock: Date): Date => new Date(clock.getTime() + (6 - clock.getUTCDay()) * DAY);
const month: Field = ({ clock }, width) =>
  width < 3 ? padded(clock.getUTCMonth() + 1, width) : word(MONTHS[clock.getUTCMonth()], width);

const FIELDS: Readonly<Record<string, Field>> = {
  G: ({ clock }) => (clock.getUTCFullYear() > 0 ? 'AD' : 'BC'),
  y: ({ clock }, width) => year(clock.getUTCFullYear(), width),
  Y: ({ clock }, width) => year(endOfWeek(clock).getUTCFullYear(), width),
  M: month,
  L: month,
  w: digits((clock) => Math.ceil(dayOfYear(endOfWeek(clock)) / 7)),
  W: digits((clock) => Math.ceil((clock.getUTCDate() + 6 - clock.getUTCDay()) / 7)),
  D: digits(dayOfYear),
  d: digits((clock) => clock.getUTCDate()),
  F: digits((clock) => Math.ceil(clock.getUTCDate() / 7)),
  E: ({ clock }, width) => word(DAYS[clock.getUTCDay()], width),
  u: digits((clock) => clock.getUTCDay() || 7),
  a: ({ clock }) => (clock.getUTCHours() < 12 ? 'AM' : 'PM'),
  H: digits((clock) => clock.getUTCHours()),
  k: digits((clock) => clock.getUTCHours() || 24),
  K: digits((clock) => clock.getUTCHours() % 12),
  h: digits((clock) => clock.getUTCHours() % 12 || 12),
  m: digits((clock) => clock.getUTCMinutes()),
  s: digits((clock) => clock.getUTCSeconds()),
  S: digits((clock) => clock.getUTCMilliseconds()),
  z: ({ time, zone }, width) => zone.name(time, width < 4 ? 'short' : 'long'),
  Z: ({ time, zone }) => offsetText(zone.offset(time), ''),
  X: ({ time, zone }, width) =>
    zone.offset(time) === 0
      ? 'Z'
      : offsetText(zone.offset(time), width > 2 ? ':' : '').slice(0, width === 1 ? 3 : undefined),
};

function compilePiece(piece: DatePiece, pattern: string): (moment: Moment) => string {
  if ('text' in piece) return () => piece.text;
  const token = piece.letters;
  const field = FIELDS[token[0]];
  if (!field)
    throw new ConfigError(
      `the letter ${token[0]} means nothing in the date pattern ${pattern}; put text in quotes, as in '${token}'`,
    );
  return (moment) => field(moment, token.length);
}

/** Compiles a pattern of Java's SimpleDateFormat, with English names. The answer takes milliseconds since 1970. */
export function compileDateFormat(pattern: string, zoneId?: string): (time: number) => string {
  const zone = timeZone(zoneId);
  const pieces = datePieces(pattern)?.map((piece) => compilePiece(piece, pattern));
  if (!pieces) throw new ConfigError(`a quote is not closed in the date pattern ${pattern}`);
  return (time) => {
    const moment = { time, zone, clock: new Date(time + zone.offset(time)) };
    let text = '';
    for (const piece of pieces) text += piece(moment);
    return text;
  };
}
