// A workbook holds dates, times and postcodes as numbers. Only the cell's format tells them apart.
import { DAY, type Epoch, serialDateText } from '../../base/date-serial';

export type NumberStyle =
  { readonly kind: 'number' | 'date' | 'time' | 'duration' } | { readonly kind: 'padded'; readonly pattern: string };

function builtInKind(id: number): 'number' | 'date' | 'time' | 'duration' {
  const within = (...ranges: [number, number][]): boolean => ranges.some(([from, to]) => id >= from && id <= to);
  if (id === 46 || id === 79) return 'duration';
  if (within([18, 21], [32, 33], [45, 47], [75, 76], [78, 80])) return 'time';
  return within([14, 22], [27, 36], [50, 58], [71, 81]) ? 'date' : 'number';
}

/** @param code The format, unless it is one of those that a workbook need not spell out. */
export function numberStyle(id: number, code: string | undefined): NumberStyle {
  if (code === undefined) return { kind: builtInKind(id) };
  const pattern = code.replace(/^\[\$-\w+\]|[\\"]/g, '');
  if (/^0[0 -]*0$/.test(pattern)) return { kind: 'padded', pattern };
  const unquoted = code.replace(/"[^"]*"|[\\_*]./g, '');
  if (/\[(?:h+|m+|s+)\]/i.test(unquoted)) return { kind: 'duration' };
  const letters = unquoted.replace(/\[[^\]]*\]|General|AM\/PM|A\/P/gi, '').split(';')[0];
  if (/[dy]/i.test(letters)) return { kind: 'date' };
  if (/[hs]/i.test(letters)) return { kind: 'time' };
  return { kind: /m/i.test(letters) ? 'date' : 'number' };
}

function clock(milliseconds: number): string {
  const hours = String(Math.floor(milliseconds / 3_600_000)).padStart(2, '0');
  return hours + new Date(milliseconds % DAY).toISOString().slice(13, -1).replace('.000', '');
}

function padded(number: number, pattern: string): string | number {
  const places = pattern.replace(/\D/g, '').length;
  if (!Number.isSafeInteger(number) || number < 0) return number;
  const digits = [...String(number).padStart(places, '0')];
  return digits.length > places ? digits.join('') : pattern.replace(/0/g, () => digits.shift()!);
}

/** The value of a cell that holds a number. Undefined if it is not what its format says. */
export function numberValue(text: string, style: NumberStyle, epoch: Epoch): string | number | bigint | undefined {
  const number = Number(text);
  if (!Number.isFinite(number)) return undefined;
  switch (style.kind) {
    case 'date':
      return serialDateText(number, epoch);
    case 'time':
      return number >= 0 && number < 1 ? clock(Math.round(number * DAY)) : serialDateText(number, epoch);
    case 'duration':
      return (number < 0 ? '-' : '') + clock(Math.round(Math.abs(number) * DAY));
    case 'padded':
      return padded(number, style.pattern);
    case 'number':
      if (text.length <= 15 || Number.isSafeInteger(number)) return number;
      // Excel works with 15 digits. Any more in a fraction are the noise of 0.1 + 0.2.
      return /^-?\d+$/.test(text) ? BigInt(text) : Number(number.toPrecision(15));
  }
}
