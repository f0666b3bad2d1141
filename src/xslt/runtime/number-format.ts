import { numberToText } from '../../xpath/runtime/values';
import { grouped } from './digits';

type Numeral = (number: number) => string | undefined;

const ROMAN_VALUES = [1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1];
const ROMAN_SIGNS = ['m', 'cm', 'd', 'cd', 'c', 'xc', 'l', 'xl', 'x', 'ix', 'v', 'iv', 'i'];

function roman(number: number): string | undefined {
  if (number > 4000) return undefined;
  let rest = number;
  let text = '';
  ROMAN_VALUES.forEach((value, i) => {
    for (; rest >= value; rest -= value) text += ROMAN_SIGNS[i];
  });
  return text;
}

/** a, b, ... z, aa, ab, ... */
function alphabetic(letters: string): Numeral {
  return (number) => {
    let text = '';
    for (let rest = number; rest > 0; rest = Math.floor((rest - 1) / letters.length))
      text = letters[(rest - 1) % letters.length] + text;
    return text;
  };
}

/** Nine letters for the units, nine for the tens, and so on. */
function additive(letters: string): Numeral {
  return (number) => {
    const signs = [...String(number)]
      .reverse()
      .map((digit, place) => (digit === '0' ? '' : letters.at(place * 9 + Number(digit) - 1)));
    return signs.includes(undefined) ? undefined : signs.reverse().join('');
  };
}

const LATIN = 'abcdefghijklmnopqrstuvwxyz';

/** The Greek one has the final sigma, as in the JDK. */
const ALPHABETS = [
  LATIN,
  'αβγδεζηθικλμνξοπρςστυφχψω',
  'абвгдежзиклмнопрстуфхцчшщыэюя',
  'אבגדהוזחטיכלמנסעפצקרשת',
  'アイウエオカキクケコサシスセソタチツテトナニヌネノハヒフヘホマミムメモヤユヨラリルレロワヰヱヲン',
  'イロハニホヘトチリヌルヲワカヨタレソツネナラムウヰノオクヤマケフコエテアサキユメミシヱヒモセス',
  'あいうえおかきくけこさしすせそたちつてとなにぬねのはひふへほまみむめもやゆよらりるれろわゐゑをん',
  'いろはにほへとちりぬるをわかよたれそつねならむうゐのおくやまけふこえてあさきゆめみしゑひもせす',
];

const TRADITIONAL = ['αβγδεϛζηθικλμνξοπϟρστυφχψωϡ', 'אבגדהוזחטיכלמנסעפצקרשת', 'აბგდევზჱთიკლმნჲოპჟრსტჳფქღყშჩცძწჭხჴჯჰჵ'];

function lettersFor(token: string, letterValue: string): Numeral | undefined {
  if (token === 'i' && letterValue !== 'alphabetic') return roman;
  const traditional = letterValue === 'traditional' ? TRADITIONAL.find((letters) => letters[0] === token) : undefined;
  if (traditional) return additive(traditional);
  const alphabet = token === 'i' ? LATIN.slice(LATIN.indexOf('i')) : ALPHABETS.find((letters) => letters[0] === token);
  return alphabet === undefined ? undefined : alphabetic(alphabet);
}

const DIGIT = /\p{Nd}/u;

/** The zero of the script, if the token is some zeros and a one. Digits stand in runs of ten, starting with zero. */
function zeroOf(characters: readonly string[]): number | undefined {
  const zero = characters.at(-1)!.codePointAt(0)! - 1;
  let runStart = zero + 2;
  while (DIGIT.test(String.fromCodePoint(runStart - 1))) runStart--;
  const isOne = runStart <= zero && (zero - runStart) % 10 === 0;
  return isOne && characters.slice(0, -1).every((character) => character.codePointAt(0) === zero) ? zero : undefined;
}

/** Writes the numbers of one `xsl:number`. It keeps the parsed format for as long as that stays the same. */
export class NumberFormatter {
  private settings: readonly string[] = [];
  /** Before each token, and after the last. */
  private separators: readonly string[] = [];
  private tokens: readonly ((number: number) => string)[] = [];

  using(format: string, letterValue: string, separator: string, size: string): this {
    const { settings } = this;
    if (settings[0] === format && settings[1] === letterValue && settings[2] === separator && settings[3] === size)
      return this;
    this.settings = [format, letterValue, separator, size];
    const parts = format.split(/([\p{L}\p{N}]+)/u);
    if (parts.length === 1) parts.push('1', format);
    this.separators = parts.filter((_, i) => i % 2 === 0);
    const groupSize = separator === '' ? 0 : Math.floor(Number(size));
    this.tokens = parts
      .filter((_, i) => i % 2 === 1)
      .map((token) => tokenFormatter(token, letterValue, groupSize, separator));
    return this;
  }

  value(number: number): string {
    const rounded = Math.round(number);
    return rounded >= 1 && rounded < Infinity ? this.list([rounded]) : numberToText(rounded);
  }

  list(numbers: readonly number[]): string {
    if (numbers.length === 0) return '';
    const { separators, tokens } = this;
    let text = separators[0];
    for (let i = 0; i < numbers.length; i++) {
      const token = Math.min(i, tokens.length - 1);
      if (i > 0) text += token === 0 ? '.' : separators[token];
      text += tokens[token](numbers[i]);
    }
    return text + separators[tokens.length];
  }
}

/** A token that starts no known sequence counts as `1`, and so does any for a number that its sequence lacks. */
function tokenFormatter(
  token: string,
  letterValue: string,
  groupSize: number,
  separator: string,
): (number: number) => string {
  const characters = [...token];
  const zero = zeroOf(characters);
  const width = zero === undefined ? 1 : characters.length;
  const decimal = (number: number): string =>
    grouped(numberToText(number).padStart(width, '0'), groupSize, separator, zero ?? 0x30);
  const lower = token.toLowerCase();
  const letters = lettersFor(lower, letterValue);
  if (!letters) return decimal;
  return (number) => {
    const text = number >= 1 ? letters(number) : undefined;
    if (text === undefined) return decimal(number);
    return lower === token ? text : text.toUpperCase();
  };
}
