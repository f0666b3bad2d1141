import { numberToText } from '../../xpath/runtime/values';
import { type DecimalSymbols, parsePicture, type Picture } from './decimal-picture';
import { grouped, inScript } from './digits';

const POWERS_OF_TEN = [1, 10, 100, 1e3, 1e4, 1e5, 1e6];

/** The digits before and after the point, rounded half to even on the exact value, as Java does. */
function rounded(number: number, places: number): [integer: string, fraction: string] {
  const scale = POWERS_OF_TEN[places];
  const scaled = number * scale;
  // Far from a tie, the error of this product cannot matter, and writing an integer is much cheaper than a fraction.
  if (scaled < 2 ** 31 && Math.abs(scaled - Math.floor(scaled) - 0.5) > 1e-4) {
    const units = Math.round(scaled);
    return [`${Math.floor(units / scale)}`, `${scale + (units % scale)}`.slice(1)];
  }
  let text = numberToText(number);
  let point = text.indexOf('.');
  if (point >= 0 && text.length - point - 1 > places) {
    const cut = text.slice(0, places === 0 ? point : point + 1 + places);
    const isTie = text.length - point - 2 === places && Number.isInteger(number * 2 ** (places + 1));
    text = (isTie && Number(cut.at(-1)) % 2 === 0) || places > 100 ? cut : number.toFixed(places);
    point = text.indexOf('.');
  }
  return point < 0 ? [text, ''] : [text.slice(0, point), text.slice(point + 1)];
}

/** Serves one call of `format-number()`. It keeps the parsed picture for as long as that stays the same. */
export class DecimalFormatter {
  private source: string | undefined = undefined;
  private symbols: DecimalSymbols | undefined = undefined;
  private pictures: readonly Picture[] = [];

  format(number: number, source: string, symbols: DecimalSymbols): string {
    if (source !== this.source || symbols !== this.symbols) {
      this.pictures = parsePicture(source, symbols);
      this.source = source;
      this.symbols = symbols;
    }
    if (Number.isNaN(number)) return symbols.NaN;
    const picture = this.pictures[number < 0 || Object.is(number, -0) ? 1 : 0];
    const size = Math.abs(number) * picture.multiplier;
    const digits =
      size === Infinity ? symbols.infinity : (picture.exponentDigits > 0 ? scientific : plain)(size, picture, symbols);
    return picture.prefix + digits + picture.suffix;
  }
}

function plain(size: number, picture: Picture, symbols: DecimalSymbols): string {
  const [whole, decimals] = rounded(size, picture.mostFraction);
  let end = decimals.length;
  while (end > picture.leastFraction && decimals.charCodeAt(end - 1) === 0x30) end--;
  const fraction = decimals.slice(0, end).padEnd(picture.leastFraction, '0');
  const integer = (whole === '0' && fraction !== '' ? '' : whole).padStart(picture.leastInteger, '0');
  const zero = symbols['zero-digit'].codePointAt(0)!;
  const point = fraction !== '' || picture.alwaysShowsPoint ? symbols['decimal-separator'] : '';
  return grouped(integer, picture.groupSize, symbols['grouping-separator'], zero) + point + inScript(fraction, zero);
}

/** With more places than zeros before the point, the exponent is a multiple of their number. */
function scientific(size: number, picture: Picture, symbols: DecimalSymbols): string {
  const { integerPlaces, leastInteger, mostFraction, exponentDigits } = picture;
  const significant = Math.min(Math.max(integerPlaces + mostFraction, 1), 100);
  const [mantissa, power] = size
    .toExponential(significant - 1)
    .split('e')
    .map(Number);
  const isEngineering = integerPlaces > 1 && integerPlaces > leastInteger;
  const shifted = isEngineering ? Math.floor(power / integerPlaces) * integerPlaces : power + 1 - leastInteger;
  const exponent = size === 0 ? 0 : shifted;
  const digits = plain(
    Number(`${mantissa}e${power - exponent}`),
    { ...picture, mostFraction: significant, groupSize: 0 },
    symbols,
  );
  const exponentText = inScript(
    String(Math.abs(exponent)).padStart(exponentDigits, '0'),
    symbols['zero-digit'].codePointAt(0)!,
  );
  return `${digits}E${exponent < 0 ? symbols['minus-sign'] : ''}${exponentText}`;
}
