import { isDate } from 'node:util/types';
import type { Epoch } from '../../base/date-serial';

/** How the sender of a message spells numbers and dates. Without a rule, only what has one meaning is accepted. */
export interface TextRules {
  readonly decimalSeparator?: '.' | ',';
  readonly thousandsSeparator?: string;
  /** Settles dates such as 03/04/2026. */
  readonly dateOrder?: 'dmy' | 'mdy';
  /** Java patterns such as `dd.MM.yy HH:mm`, separated by `|`. They are tried before the usual spellings. */
  readonly dateFormat?: string;
  /** Reads plain numbers as the date serials of a spreadsheet that counts from this year. */
  readonly dateEpoch?: Epoch;
  /** The zone of timestamps that name none. Default: UTC. */
  readonly timeZone?: string;
  /** Rounds decimals to their scale (half up) and cuts times to milliseconds, where otherwise they would be refused. */
  readonly round?: boolean;
}

/**
 * The reading of one file or request. It remembers how numbers were spelt so far, because `1.234` cannot be taken at
 * face value in a file that also has `12,50`.
 */
export class Reading {
  decimalComma: string | undefined = undefined;
  doubtfulPoint: string | undefined = undefined;

  constructor(readonly rules: TextRules = {}) {}
}

/** Why one value does not fit. Whoever converts a record adds the property and the value. */
export class Misfit extends Error {
  override name = 'Misfit';
}

const MOST_SHOWN = 60;

/** A value as an error message shows it. */
export function showValue(value: unknown): string {
  if (typeof value === 'string') {
    return JSON.stringify(value.length > MOST_SHOWN ? `${value.slice(0, MOST_SHOWN)}...` : value);
  }
  if (isDate(value)) return Number.isNaN(value.getTime()) ? 'an invalid date' : value.toISOString();
  if (Array.isArray(value)) return 'a list';
  if (ArrayBuffer.isView(value)) return `${value.byteLength} bytes`;
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}
