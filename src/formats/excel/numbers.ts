// A workbook holds dates, times and postcodes as numbers. Only the cell's format tells them apart.

export type NumberStyle =
  { readonly kind: 'number' | 'date' | 'time' | 'duration' } | { readonly kind: 'padded'; readonly pattern: string };

const DAY = 86_400_000;
/** The serial of 1 January 1970 in the two epochs. */
export const UNIX_DAY_1900 = 25_569;
const UNIX_DAY_1904 = 24_107;
/** Excel counts a 29 February 1900, which never was. */
export const PHANTOM_DAY = 60;
const END_OF_9999 = Date.UTC(10_000, 0, 1);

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

/** ISO text with no zone, since a workbook has none. Undefined if the number is no date. */
function dateText(serial: number, is1904: boolean): string | undefined {
  if (!is1904 && Math.floor(serial) === PHANTOM_DAY) return undefined;
  const days = is1904 ? serial - UNIX_DAY_1904 : serial - UNIX_DAY_1900 + (serial < PHANTOM_DAY ? 1 : 0);
  const time = Math.round(days * DAY);
  if (serial < (is1904 ? 0 : 1) || time >= END_OF_9999) return undefined;
  return new Date(time).toISOString().replace(/(?:T00:00:00)?\.000Z$|Z$/, '');
}

function padded(number: number, pattern: string): string | number {
  const places = pattern.replace(/\D/g, '').length;
  if (!Number.isSafeInteger(number) || number < 0) return number;
  const digits = [...String(number).padStart(places, '0')];
  return digits.length > places ? digits.join('') : pattern.replace(/0/g, () => digits.shift()!);
}

/** The value of a cell that holds a number. Undefined if it is not what its format says. */
export function numberValue(text: string, style: NumberStyle, is1904: boolean): string | number | bigint | undefined {
  const number = Number(text);
  if (!Number.isFinite(number)) return undefined;
  switch (style.kind) {
    case 'date':
      return dateText(number, is1904);
    case 'time':
      return number >= 0 && number < 1 ? clock(Math.round(number * DAY)) : dateText(number, is1904);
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
