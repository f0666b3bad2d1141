import { ConfigError } from '../../base/errors';

const ESCAPED: Readonly<Record<string, string>> = { n: '\n', t: '\t', r: '\r', '}': '}' };
const MOST_NESTED = 40;

/** A fault in an expression. `fragment` is the text from the faulty place on. */
export class SyntaxFault extends ConfigError {
  constructor(
    reason: string,
    readonly fragment: string,
  ) {
    super(reason);
  }
}

export function unescape(text: string): string {
  return text.replace(/\\([ntr}])/g, (_, letter: string) => ESCAPED[letter]);
}

/** The length of the `${` or `$simple{` at this place; 0 if there is none. */
export function opening(text: string, at: number): number {
  if (text[at] !== '$') return 0;
  return text[at + 1] === '{' ? 2 : text.startsWith('$simple{', at) ? 8 : 0;
}

/** A quote opens a string only where a value begins, so the apostrophes of a date pattern or a default do not. */
function opensString(text: string, at: number): boolean {
  return (
    (text[at] === "'" || text[at] === '"') &&
    /(^|[([,]|[=~?:<>] |(contains|regex|With|with|in|is|range) )\s*$/.test(text.slice(Math.max(0, at - 16), at))
  );
}

/** The place after the string whose opening quote is at `start`. */
export function stringEnd(text: string, start: number, depth = 0): number {
  for (let at = start + 1; at < text.length; at++) {
    if (text[at] === text[start]) return at + 1;
    if (opening(text, at)) at = functionEnd(text, at, depth + 1) - 1;
  }
  throw new SyntaxFault(`the quote is not closed; add a ${text[start]}`, text.slice(start));
}

/** The place after the `}` of the function that opens at `start`. */
export function functionEnd(text: string, start: number, depth = 0): number {
  if (depth > MOST_NESTED)
    throw new SyntaxFault(`functions are nested more than ${MOST_NESTED} deep`, text.slice(start));
  let braces = 0;
  for (let at = start + opening(text, start); at < text.length; at++) {
    if (text.startsWith('\\}', at)) at++;
    else if (opening(text, at)) at = functionEnd(text, at, depth + 1) - 1;
    else if (opensString(text, at)) at = stringEnd(text, at, depth) - 1;
    else if (text[at] === '{') braces++;
    else if (text[at] === '}' && braces-- === 0) return at + 1;
  }
  throw new SyntaxFault('the function is not closed; add a }', text.slice(start));
}

/**
 * The text with all that lies inside functions, strings and brackets blanked out by `_`.
 * The length stays, so a place found in the outline is the same place in the text.
 */
export function outline(text: string): string {
  let result = '';
  let depth = 0;
  while (result.length < text.length) {
    const at = result.length;
    const end = opening(text, at) ? functionEnd(text, at) : opensString(text, at) ? stringEnd(text, at) : undefined;
    if (end !== undefined) {
      result = result.padEnd(end, '_');
      continue;
    }
    if (')]'.includes(text[at]) && depth > 0) depth--;
    result += depth > 0 ? '_' : text[at];
    if ('(['.includes(text[at])) depth++;
  }
  return result;
}

/** Cuts at each separator that is outside functions, strings and brackets, into at most `limit` pieces. */
export function cut(text: string, separator: string, limit = Infinity): string[] {
  const blanked = outline(text);
  const pieces: string[] = [];
  let from = 0;
  for (
    let at = blanked.indexOf(separator);
    at >= 0 && pieces.length < limit - 1;
    at = blanked.indexOf(separator, from)
  ) {
    pieces.push(text.slice(from, at));
    from = at + separator.length;
  }
  return [...pieces, text.slice(from)];
}

export function argumentsOf(list: string): string[] {
  return list.trim() === '' ? [] : cut(list, ',').map((item) => item.trim());
}

/** What stands between the quotes, if the text is one quoted string. */
export function insideQuotes(text: string): string | undefined {
  return /^(['"])(.*)\1$/s.exec(text)?.[2];
}
