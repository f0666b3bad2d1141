import { ConfigError } from './errors';

const SPACE = ' \\t\\n\\v\\f\\r';
const BLANK = ' \\t\\xa0\\u1680\\u180e\\u2000-\\u200a\\u202f\\u205f\\u3000';
const LINE_END = '\\n\\r\\x85\\u2028\\u2029';
const ANY = '[^]';
const END = '(?![^])';
const BEFORE_LAST_LINE_END = `(?=(?:\\r\\n|[${LINE_END}])?${END})`;

/** What stands inside `[...]` for each of Java's named classes. */
const CLASSES = new Map(
  Object.entries({
    Lower: 'a-z',
    Upper: 'A-Z',
    ASCII: '\\0-\\x7f',
    Alpha: 'a-zA-Z',
    Digit: '0-9',
    Alnum: 'a-zA-Z0-9',
    Punct: '!-\\/:-@\\[-`{-~',
    Graph: '!-~',
    Print: ' -~',
    Blank: ' \\t',
    Cntrl: '\\0-\\x1f\\x7f',
    XDigit: '0-9a-fA-F',
    Space: SPACE,
    javaLowerCase: '\\p{Lowercase}',
    javaUpperCase: '\\p{Uppercase}',
    javaWhitespace: '\\s',
    javaLetter: '\\p{L}',
    javaDigit: '\\p{Nd}',
    IsAlphabetic: '\\p{Alphabetic}',
    IsLetter: '\\p{L}',
    IsDigit: '\\p{Nd}',
  }),
);
const SHORT_CLASSES: Readonly<Record<string, string>> = {
  s: SPACE,
  h: BLANK,
  v: `${LINE_END}\\v\\f`,
  d: '\\d',
  w: '\\w',
};
const ESCAPES: Readonly<Record<string, string>> = {
  A: '(?<![^])',
  z: END,
  Z: BEFORE_LAST_LINE_END,
  R: `(?:\\r\\n|[${LINE_END}\\v\\f])`,
  a: '\\x07',
  e: '\\x1b',
};

const TOKEN =
  /\\Q.*?(?:\\E|$)|\\[pPx]\{[^}]*\}|\\[pP].|\\0[0-7]{1,3}|\\k<\w+>|\\.|\(\?<\w+>|\(\?[a-zA-Z-]+[:)]|\(\?>|\{\d+(?:,\d*)?\}|&&|./gsu;

function literal(text: string): string {
  return text.replace(/[^A-Za-z0-9]/gu, (character) => `\\u{${character.codePointAt(0)!.toString(16)}}`);
}

function unsupported(what: string): never {
  throw new SyntaxError(what);
}

/** The members of a class such as `\s` or `\P{Alpha}`, and whether it is negated. */
function namedClass(token: string): { members: string; negated: boolean } | undefined {
  const letter = token[1]?.toLowerCase();
  if (token[0] !== '\\' || (letter !== 'p' && !(letter in SHORT_CLASSES))) return undefined;
  const negated = letter !== token[1];
  if (letter !== 'p') return { members: SHORT_CLASSES[letter], negated };
  const name = token.slice(2).replace(/[{}]/g, '');
  return {
    members: CLASSES.get(name) ?? `\\p{${name.replace(/^Is(?=\w{4})/, 'Script=').replace(/^Is/, '')}}`,
    negated,
  };
}

function escaped(token: string): string {
  if (token.startsWith('\\Q')) return literal(token.slice(2).replace(/\\E$/, ''));
  if (token.startsWith('\\x{')) return `\\u${token.slice(2)}`;
  if (/^\\0./.test(token)) return `\\u{${parseInt(token.slice(2), 8).toString(16)}}`;
  return /^\\[A-Za-z\d]/.test(token) ? (ESCAPES[token[1]] ?? token) : literal(token.slice(1));
}

/** Reads up to the `]`. Java's nested classes and `&&` become alternatives and look-aheads. */
function characterClass(tokens: string[]): string {
  const negated = tokens[0] === '^' && Boolean(tokens.shift());
  const nested: string[] = [];
  let members = '';
  let required = '';
  const union = (): string => `(?:${[`[${members}]`, ...nested.splice(0)].join('|')})`;
  for (let first = true, token = tokens.shift(); token !== ']' || first; first = false, token = tokens.shift()) {
    if (token === undefined) unsupported('a [ is not closed');
    const named = namedClass(token);
    if (token === '[') nested.push(characterClass(tokens));
    else if (token === '&&') [required, members] = [`${required}(?=${union()})`, ''];
    else if (named?.negated) nested.push(`[^${named.members}]`);
    else if (named) members += named.members + (tokens[0] === '-' ? literal(tokens.shift()!) : '');
    else if (token === '-' && members !== '' && tokens[0] !== ']' && !namedClass(tokens[0] ?? '')) members += '-';
    else members += token[0] === '\\' ? escaped(token) : literal(token);
  }
  if (nested.length === 0 && required === '') return `[${negated ? '^' : ''}${members}]`;
  return negated ? `(?:(?!${required}${union()})${ANY})` : `(?:${required}${union()})`;
}

function atom(token: string, flags: string, tokens: string[]): string {
  const named = namedClass(token);
  if (named) return `[${named.negated ? '^' : ''}${named.members}]`;
  if (token[0] === '\\') return escaped(token);
  if (token === '[') return characterClass(tokens);
  if (token === '.') return flags.includes('s') ? ANY : `[^${LINE_END}]`;
  if (token === '$' && !flags.includes('m')) return BEFORE_LAST_LINE_END;
  if (token === ']' || token === '}') return literal(token);
  if (token === '(?>') unsupported('atomic groups are not supported; use (?:...)');
  if (/^\(\?[a-zA-Z-]/.test(token))
    unsupported(`flags such as ${token} are supported only at the start, as in (?i)abc`);
  if (/^([*+?]|\{\d.*)$/.test(token) && tokens[0] === '+')
    unsupported('possessive quantifiers are not supported; leave out the last +');
  return token;
}

export interface RegexOptions {
  /** It must match all of the text, as in Java's `matches`. */
  readonly whole?: boolean;
  readonly ignoreCase?: boolean;
  readonly global?: boolean;
}

/** Compiles a regular expression in Java's syntax. Throws a ConfigError for one that is wrong or has no equal here. */
export function javaRegex(pattern: string, { whole, ignoreCase, global }: RegexOptions = {}): RegExp {
  const flags = /^(?:\^?\(\?[imsux]+\))*/.exec(pattern)![0];
  const rest = (flags.includes('^') ? '^' : '') + pattern.slice(flags.length);
  const tokens: string[] = (flags.includes('x') ? rest.replace(/(\\.)|\s+|#.*/g, '$1') : rest).match(TOKEN) ?? [];
  try {
    let source = '';
    while (tokens.length > 0) source += atom(tokens.shift()!, flags, tokens);
    const modes = `u${ignoreCase || flags.includes('i') ? 'i' : ''}${flags.includes('m') ? 'm' : ''}${global ? 'g' : ''}`;
    // Compiled bare first, because the brackets around it would hide a stray `)(`.
    const bare = new RegExp(source, modes);
    return whole ? new RegExp(`(?<![^])(?:${source})${END}`, `${modes}`) : bare;
  } catch (cause) {
    const reason = (cause as Error).message.replace(/^Invalid regular expression: .*: /s, '');
    throw new ConfigError(`the regular expression ${pattern} is not valid: ${reason}`, {
      cause,
      javaClass: 'java.util.regex.PatternSyntaxException',
    });
  }
}

/** A replacement in Java's syntax (`$1`, `${name}`, `\$`), for `String.replace`. */
export function javaReplacement(replacement: string): string {
  return replacement.replace(/\\(.)|\$\{(\w+)\}|\$0|\$(?!\d)/gs, (token, plain?: string, name?: string) => {
    if (name !== undefined) return `$<${name}>`;
    if (token === '$0') return '$&';
    return plain === undefined || plain === '$' ? '$$' : plain;
  });
}
