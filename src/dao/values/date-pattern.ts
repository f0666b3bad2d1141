import { type DatePiece, datePieces } from '../../base/date-pieces';
import { escapeRegex } from '../../base/escapes';
import { Misfit } from './reading';

/** What a text says about a moment. */
export interface DateParts {
  year?: number;
  month?: number;
  day?: number;
  hour?: number;
  minute?: number;
  second?: number;
  /** The digits after the seconds. */
  fraction?: string;
  /** Minutes ahead of UTC. */
  offset?: number;
}

const MONTHS = [
  'january januar janvier',
  'february februar février',
  'march märz mrz mars',
  'april avril',
  'may mai',
  'june juni juin',
  'july juli juillet',
  'august août',
  'september septembre',
  'october oktober octobre',
  'november novembre',
  'december dezember décembre',
].map((names) => names.split(' '));

/** The month, from 1, of an English, German or French name or its beginning. */
export function monthNumber(name: string): number | undefined {
  const start = name.toLowerCase();
  const found = MONTHS.filter((names) => start.length >= 3 && names.some((full) => full.startsWith(start)));
  return found.length === 1 ? MONTHS.indexOf(found[0]) + 1 : undefined;
}

export function offsetMinutes(zone: string): number {
  const match = /([+-])(\d\d?):?(\d\d)?$/.exec(zone);
  if (!match) return 0;
  if (Number(match[2]) > 18 || Number(match[3] ?? 0) > 59) throw new Misfit('has an offset that does not exist');
  return (match[1] === '-' ? -1 : 1) * (Number(match[2]) * 60 + Number(match[3] ?? 0));
}

export function hourOfDay(hour: number, half: string | undefined): number {
  if (half === undefined) return hour;
  if (hour < 1 || hour > 12) throw new Misfit('has a time that does not exist');
  return (hour % 12) + (/^p/i.test(half) ? 12 : 0);
}

export const ZONE = String.raw`Z|(?:UTC|GMT)?[+-]\d\d(?::?\d\d)?|UTC|GMT`;

function fieldPattern(letters: string): string | undefined {
  const digits = letters.length === 1 ? '\\d\\d?' : '\\d\\d';
  if (letters.startsWith('MMM')) return '(?<monthName>\\p{L}+)\\.?';
  const patterns: Record<string, string> = {
    y: letters.length === 2 ? '(?<shortYear>\\d\\d)' : '(?<year>\\d{4})',
    M: `(?<month>${digits})`,
    d: `(?<day>${digits})`,
    H: `(?<hour>${digits})`,
    m: `(?<minute>${digits})`,
    s: `(?<second>${digits})`,
    S: '(?<fraction>\\d+)',
    a: '(?<half>[AP]M)',
    E: '\\p{L}+\\.?',
    X: `(?<zone>${ZONE})`,
  };
  return patterns[{ u: 'y', h: 'H', Z: 'X', x: 'X' }[letters[0]] ?? letters[0]];
}

function piecePattern(piece: DatePiece): string {
  if ('text' in piece) return escapeRegex(piece.text);
  const field = fieldPattern(piece.letters);
  if (field === undefined) throw new Misfit(`has the letter ${piece.letters[0]}; known are y M d H h m s S a E X Z`);
  return field;
}

/** Compiles one pattern in the letters of Java's SimpleDateFormat. `yy` is a year from 1970 to 2069. */
export function compileDatePattern(pattern: string): (text: string) => DateParts | undefined {
  const source = datePieces(pattern)?.map(piecePattern).join('');
  if (source === undefined) throw new Misfit('has a quote that is not closed');
  const expression = new RegExp(`^${source}$`, 'iu');
  return (text) => {
    const found: Record<string, string | undefined> | undefined = expression.exec(text)?.groups;
    if (!found) return undefined;
    const number = (name: string): number | undefined => (found[name] === undefined ? undefined : Number(found[name]));
    const [shortYear, hour] = [number('shortYear'), number('hour')];
    return {
      year: shortYear === undefined ? number('year') : shortYear + (shortYear < 70 ? 2000 : 1900),
      month: found.monthName === undefined ? number('month') : monthNumber(found.monthName),
      day: number('day'),
      hour: hour === undefined ? undefined : hourOfDay(hour, found.half),
      minute: number('minute'),
      second: number('second'),
      fraction: found.fraction,
      offset: found.zone === undefined ? undefined : offsetMinutes(found.zone),
    };
  };
}
