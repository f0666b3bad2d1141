// The order of the JDK's default collator. Letters decide first; then accents, spaces and hyphens; then case.
const ORDER =
  '_¯,;:!¡?¿/.´`^¨~·¸\'"«»()[]{}§¶©®@¤฿¢₡₢$₫€₣₤₥₦₧£₨₪₩¥*\\&#%+±÷×<=>¬|¦°µ0123456789¼½¾abcdðefghijklmnopqrstuvwxyz';
const MINOR_ORDER =
  ' \u00a0\r\t\n\u0301\u0300\u0306\u0302\u030c\u030a\u030d\u0308\u030b\u0303\u0307\u0304\u0337\u0327\u0328';
const LIGATURES: Record<string, string> = { ß: 'sS', æ: 'aE', Æ: 'AE', œ: 'oE', Œ: 'OE', þ: 'tH', Þ: 'TH' };

/** The weight of a character among letters, or 0 for one that only breaks ties. */
function weigh(code: number): number {
  const isMinor = code <= 0x20 || code === 0x2d || (code >= 0x7f && code <= 0xa0) || code === 0xad;
  if (isMinor || (code >= 0x300 && code <= 0x36f) || (code >= 0x2000 && code <= 0x2015) || code === 0x2212) return 0;
  const character = String.fromCharCode(code);
  return ORDER.indexOf(code < 0x100 ? character.toLowerCase() : character) + 1 || 0x100 + code;
}

const ASCII_WEIGHTS = Uint8Array.from({ length: 128 }, (_, code) => weigh(code));

function weightAt(text: string, index: number): number {
  if (index >= text.length) return -1;
  const code = text.charCodeAt(index);
  return code < 128 ? ASCII_WEIGHTS[code] : weigh(code);
}

function minorWeight(character: string): number {
  return MINOR_ORDER.indexOf(character) + 1 || 0x100 + character.charCodeAt(0);
}

/** Orders the characters without a weight that two texts have at one place. Having none there comes first. */
function minorOrder(a: string | undefined, b: string | undefined): number {
  if (a === undefined) return -1;
  if (b === undefined) return 1;
  return minorWeight(a) - minorWeight(b);
}

/** @param caseSign 1 puts lower case first, -1 upper case. */
function compareDecomposed(a: string, b: string, caseSign: number): number {
  let minor = 0;
  let letterCase = 0;
  for (let i = 0, j = 0; i < a.length || j < b.length;) {
    const x = weightAt(a, i);
    const y = weightAt(b, j);
    if (x === 0 || y === 0) {
      minor ||= minorOrder(x === 0 ? a[i] : undefined, y === 0 ? b[j] : undefined);
      if (x === 0) i++;
      if (y === 0) j++;
    } else if (x !== y) return x - y;
    else {
      letterCase ||= b.charCodeAt(j) - a.charCodeAt(i);
      i++;
      j++;
    }
  }
  return minor || letterCase * caseSign;
}

/** Orders texts. `prepare` is applied once to each, and `compare` to what it gives. */
export interface Collation {
  readonly prepare: (text: string) => string;
  readonly compare: (a: string, b: string) => number;
}

function decompose(text: string): string {
  return /[^\0-\x7f]/.test(text)
    ? text.normalize('NFD').replace(/[ßæÆœŒþÞ]/g, (ligature) => LIGATURES[ligature])
    : text;
}

const LOWER_FIRST: Collation = { prepare: decompose, compare: (a, b) => compareDecomposed(a, b, 1) };
const UPPER_FIRST: Collation = { prepare: decompose, compare: (a, b) => compareDecomposed(a, b, -1) };

/** The languages for which the JDK has no rules of their own. */
const DEFAULT_LANGUAGES = /^(?:|en|de|it|nl|pt|ga|id|ms)(?:[-_]|$)/i;

export function collationFor(lang: string, upperFirst: boolean): Collation {
  const locale = lang.replace('_', '-');
  if (DEFAULT_LANGUAGES.test(lang) || !/^[a-z]{2,3}(?:-[a-z]{2})?$/i.test(locale))
    return upperFirst ? UPPER_FIRST : LOWER_FIRST;
  const collator = new Intl.Collator([locale, 'en'], { caseFirst: upperFirst ? 'upper' : 'lower' });
  return { prepare: (text) => text, compare: (a, b) => collator.compare(a, b) };
}
