import { DataError } from '../../base/errors';

/** The attributes of `xsl:decimal-format`. */
export const DEFAULT_SYMBOLS = {
  'decimal-separator': '.',
  'grouping-separator': ',',
  infinity: 'Infinity',
  'minus-sign': '-',
  NaN: 'NaN',
  percent: '%',
  'per-mille': '‰',
  'zero-digit': '0',
  digit: '#',
  'pattern-separator': ';',
};
export type DecimalSymbols = Readonly<typeof DEFAULT_SYMBOLS>;

/** One half of a picture of `format-number()`, read as Java's DecimalFormat reads it. */
export interface Picture {
  readonly prefix: string;
  readonly suffix: string;
  readonly multiplier: number;
  readonly integerPlaces: number;
  readonly leastInteger: number;
  readonly leastFraction: number;
  readonly mostFraction: number;
  readonly groupSize: number;
  readonly alwaysShowsPoint: boolean;
  /** 0 if there is no exponent. */
  readonly exponentDigits: number;
}

interface Parts {
  prefix: string;
  /** In the standard symbols. */
  number: string;
  suffix: string;
  multiplier: number;
}

function malformed(picture: string, problem: string): DataError {
  return new DataError(`the picture "${picture}" of format-number() ${problem}`);
}

/** The currency sign, which XSLT forbids, gives `$` as it does in the JDK's default locale. */
function split(picture: string, symbols: DecimalSymbols): Parts[] {
  const standard = new Map([
    [symbols['decimal-separator'], '.'],
    [symbols['grouping-separator'], ','],
    [symbols['zero-digit'], '0'],
    [symbols.digit, '#'],
  ]);
  const halves: Parts[] = [{ prefix: '', number: '', suffix: '', multiplier: 1 }];
  const characters = [...picture];
  let isQuoted = false;
  for (let i = 0; i < characters.length; i++) {
    const half = halves[halves.length - 1];
    const character = characters[i];
    const affix = half.number === '' ? 'prefix' : 'suffix';
    const startsExponent =
      character === 'E' && affix === 'suffix' && half.suffix === '' && characters[i + 1] === symbols['zero-digit'];
    if (!isQuoted && (standard.has(character) || startsExponent)) half.number += standard.get(character) ?? 'E';
    else if (character === "'" && characters[i + 1] === "'") half[affix] += characters[i++];
    else if (character === "'") isQuoted = !isQuoted;
    else if (isQuoted) half[affix] += character;
    else if (character === symbols['pattern-separator'])
      halves.push({ prefix: '', number: '', suffix: '', multiplier: 1 });
    else if (character === '¤') half[affix] += '$';
    else {
      half[affix] += character;
      if (character !== symbols.percent && character !== symbols['per-mille']) continue;
      if (half.multiplier !== 1) throw malformed(picture, 'has more than one percent or per-mille sign');
      half.multiplier = character === symbols.percent ? 100 : 1000;
    }
  }
  if (isQuoted) throw malformed(picture, 'has a quote that is not closed');
  if (halves.length > 2) throw malformed(picture, 'has more than two parts');
  return halves;
}

function measure(picture: string, { prefix, number, suffix, multiplier }: Parts): Picture {
  const match = /^([#,]*[0,]*)(?:(\.)(0*#*))?(?:E(0+))?$/.exec(number) as (string | undefined)[] | null;
  if (!match || match[1]!.endsWith(',')) throw malformed(picture, 'is malformed; expected a form such as #,##0.00#');
  const [, integer = '', point, fraction = '', exponent = ''] = match;
  const zeros = (digits: string): number => digits.replace(/[^0]/g, '').length;
  const integerPlaces = integer.replaceAll(',', '').length;
  const lastGroup = integer.includes(',') ? integer.length - integer.lastIndexOf(',') - 1 : 0;
  // Java reads `#.##` as `0.##`, and `.##` as `.0#`.
  const impliesZero = point !== undefined && !number.replace(/E.*/, '').includes('0');
  return {
    prefix,
    suffix,
    multiplier,
    integerPlaces,
    leastInteger: impliesZero && integerPlaces > 0 ? 1 : zeros(integer),
    leastFraction: impliesZero && integerPlaces === 0 ? Math.min(1, fraction.length) : zeros(fraction),
    mostFraction: picture === '' ? Infinity : fraction.length,
    groupSize: picture === '' ? 3 : lastGroup,
    alwaysShowsPoint: point !== undefined && (fraction === '' || integerPlaces === 0),
    exponentDigits: exponent.length,
  };
}

/** The pictures for positive and for negative numbers. They differ only in prefix and suffix. */
export function parsePicture(picture: string, symbols: DecimalSymbols): [positive: Picture, negative: Picture] {
  const [first, second] = split(picture, symbols) as [Parts, Parts?];
  const positive = measure(picture, first);
  const differs =
    second &&
    (second.prefix !== first.prefix || second.suffix !== first.suffix) &&
    second.prefix + second.number !== '';
  const { prefix, suffix } = differs ? second : { prefix: symbols['minus-sign'] + first.prefix, suffix: first.suffix };
  return [positive, { ...positive, prefix, suffix }];
}
