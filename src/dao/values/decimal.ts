import { Misfit } from './reading';

const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;
const LARGEST_EXPONENT = 1000;

/**
 * The one spelling of a decimal: no exponent, no needless zeros, and exactly `scale` decimals if that is given.
 * Digits past the scale are refused, or with `round` rounded half up.
 */
export function canonicalDecimal(text: string, scale?: number, round = false): string {
  const match = DECIMAL.exec(text);
  if (!match || (match[2] === '' && !match[3])) throw new Misfit('is not a number');
  let [whole, fraction] = match[4] ? shift(match[2], match[3] ?? '', Number(match[4])) : [match[2], match[3] ?? ''];
  fraction = withoutTrailingZeros(fraction);
  if (scale !== undefined && fraction.length > scale) {
    if (!round) throw new Misfit(scale === 0 ? 'is not a whole number' : `has more than ${scale} decimals`);
    [whole, fraction] = roundHalfUp(whole, fraction, scale);
  }
  whole = whole.replace(/^0+/, '') || '0';
  const sign = match[1] === '-' && (whole !== '0' || /[1-9]/.test(fraction)) ? '-' : '';
  if (scale !== undefined) fraction = fraction.padEnd(scale, '0');
  return fraction === '' ? sign + whole : `${sign}${whole}.${fraction}`;
}

function withoutTrailingZeros(digits: string): string {
  let end = digits.length;
  while (end > 0 && digits[end - 1] === '0') end--;
  return digits.slice(0, end);
}

function shift(whole: string, fraction: string, exponent: number): [string, string] {
  if (Math.abs(exponent) > LARGEST_EXPONENT) throw new Misfit('is out of range');
  const point = whole.length + exponent;
  const digits = '0'.repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, '0');
  return [digits.slice(0, Math.max(0, point)), digits.slice(Math.max(0, point))];
}

function roundHalfUp(whole: string, fraction: string, scale: number): [string, string] {
  const kept = BigInt(`0${whole}${fraction.slice(0, scale)}`) + (fraction[scale] >= '5' ? 1n : 0n);
  const digits = kept.toString().padStart(scale + 1, '0');
  return [digits.slice(0, digits.length - scale), digits.slice(digits.length - scale)];
}

/** Orders two canonical decimals by their value. */
export function compareDecimals(a: string, b: string): number {
  const [wholeA, fractionA = ''] = a.split('.');
  const [wholeB, fractionB = ''] = b.split('.');
  const scale = Math.max(fractionA.length, fractionB.length);
  const difference = BigInt(wholeA + fractionA.padEnd(scale, '0')) - BigInt(wholeB + fractionB.padEnd(scale, '0'));
  return Math.sign(Number(difference));
}
