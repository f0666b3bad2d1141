import { NCNAME_PATTERN } from '../xml/tree/name';
import { ExpressionError } from './errors';
import { looksLikeLaterSyntax } from './later-versions';

export interface Token {
  /** A name may also be `prefix:*`. Whether a name or `*` is an operator is for the parser to see. */
  readonly kind: 'string' | 'number' | 'name' | 'symbol' | 'end';
  readonly text: string;
  readonly offset: number;
}

/** What the groups of `TOKEN` match. Its last group takes a stray character, or the end. */
const KINDS = ['string', 'number', 'name', 'symbol'] as const;
const TOKEN = new RegExp(
  `[ \\t\\r\\n]*(?:("[^"]*"|'[^']*')|(\\d+(?:\\.\\d*)?|\\.\\d+)|(${NCNAME_PATTERN}(?::(?:\\*|${NCNAME_PATTERN}))?)` +
    `|(//|::|\\.\\.|[!<>]=|[-+*/|=<>()[\\].@,$])|([^]|$))`,
  'uy',
);

const LONGEST_QUOTE = 200;

export function syntaxError(expression: string, offset: number, problem: string): ExpressionError {
  const from = Math.max(0, Math.min(offset - LONGEST_QUOTE / 2, expression.length - LONGEST_QUOTE));
  const quote = expression.slice(from, from + LONGEST_QUOTE).replace(/\s/g, ' ');
  const later = looksLikeLaterSyntax(expression);
  const hint = later ? '; this looks like XPath 2 or 3, and only XPath 1.0 is understood' : '';
  return new ExpressionError(`${problem} at character ${offset + 1} of "${quote}"${hint}`, later);
}

/** The tokens of an expression, the last of which is `end`. */
export function tokenize(expression: string): Token[] {
  const tokens: Token[] = [];
  TOKEN.lastIndex = 0;
  for (;;) {
    const groups: (string | undefined)[] = TOKEN.exec(expression)!.slice(1);
    const found = groups.findIndex((group) => group !== undefined);
    const text = groups[found]!;
    const offset = TOKEN.lastIndex - text.length;
    if (text === '') return [...tokens, { kind: 'end', text, offset }];
    const kind = KINDS.at(found);
    if (kind === undefined) {
      throw syntaxError(expression, offset, `"'`.includes(text) ? 'a string is not closed' : `unexpected "${text}"`);
    }
    tokens.push({ kind, text, offset });
  }
}
