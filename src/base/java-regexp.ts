const POSIX_CLASSES: Readonly<Record<string, string>> = {
  Lower: 'a-z',
  Upper: 'A-Z',
  Alpha: 'a-zA-Z',
  Digit: '0-9',
  Alnum: 'a-zA-Z0-9',
  XDigit: '0-9a-fA-F',
  Punct: '!-\\/:-@\\[-`{-~',
  Graph: '!-~',
  Print: ' -~',
  Blank: ' \\t',
  Space: ' \\t\\n\\v\\f\\r',
  Cntrl: '\\x00-\\x1f\\x7f',
  ASCII: '\\x00-\\x7f',
};

const CLASS_ESCAPES: Readonly<Record<string, string>> = {
  h: ' \\t\\xa0\\u1680\\u180e\\u2000-\\u200a\\u202f\\u205f\\u3000',
  v: '\\n\\v\\f\\r\\x85\\u2028\\u2029',
  e: '\\x1b',
  a: '\\x07',
};

const OTHER_ESCAPES: Readonly<Record<string, string>> = {
  A: '(?<![^])',
  z: '(?![^])',
  Z: '(?=(?:\\r\\n|[\\n\\r])?(?![^]))',
  R: `(?:\\r\\n|[${CLASS_ESCAPES.v}])`,
};

const LEADING_FLAGS = /^(?:\(\?[imsuU]+\))+/;
const TOKEN = /\\Q([^]*?)(?:\\E|$)|\\([pP])\{(?:Is)?([^}]*)\}|\\x\{([^}]*)\}|\\([^])|\{\d+(?:,\d*)?\}|&&|[^]/gu;

function literal(text: string): string {
  return text.replace(/[^\p{L}\p{N}]/gu, (character) => `\\u{${character.codePointAt(0)!.toString(16)}}`);
}

function characterClass(members: string, isNegated: boolean, inClass: boolean): string {
  if (inClass && isNegated) throw new SyntaxError('a negated class inside [...] is not supported');
  return inClass ? members : `[${isNegated ? '^' : ''}${members}]`;
}

function escaped(letter: string, inClass: boolean): string {
  if (Object.hasOwn(CLASS_ESCAPES, letter)) return characterClass(CLASS_ESCAPES[letter], false, inClass);
  if (Object.hasOwn(OTHER_ESCAPES, letter)) return OTHER_ESCAPES[letter];
  return /[a-zA-Z0-9]/.test(letter) ? `\\${letter}` : literal(letter);
}

function translate(source: string): string {
  let inClass = false;
  type Part = string | undefined;
  return source.replace(TOKEN, (token, quoted: Part, sign: Part, property: string, code: Part, letter: Part) => {
    if (quoted !== undefined) return literal(quoted);
    if (code !== undefined) return `\\u{${code}}`;
    if (letter !== undefined) return escaped(letter, inClass);
    if (sign !== undefined) {
      const isPosix = Object.hasOwn(POSIX_CLASSES, property);
      return isPosix ? characterClass(POSIX_CLASSES[property], sign === 'P', inClass) : `\\${sign}{${property}}`;
    }
    if (inClass && (token === '[' || token === '&&')) throw new SyntaxError(`${token} inside [...] is not supported`);
    if (token === '}' || (token === ']' && !inClass)) return literal(token);
    if (token === '[' || token === ']') inClass = token === '[';
    return token;
  });
}

/**
 * Compiles a regular expression written for Java. What JavaScript lacks, such as a possessive quantifier or a flag
 * in the middle, is a SyntaxError and never read as something else.
 */
export function javaRegExp(source: string, flags = ''): RegExp {
  const leading = LEADING_FLAGS.exec(source)?.[0] ?? '';
  const all = new Set([...flags, ...(leading.match(/[ims]/g) ?? []), 'u']);
  return new RegExp(translate(source.slice(leading.length)), [...all].join(''));
}
