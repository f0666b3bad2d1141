import { NAME_PATTERN } from './dtd/syntax';

/** What comes first after a document's XML declaration, comments and processing instructions. */
export type Prolog =
  /** From `<!DOCTYPE` to just after its `>`. */
  | { readonly kind: 'doctype'; readonly start: number; readonly end: number }
  | { readonly kind: 'root'; readonly start: number; readonly name: string }
  | { readonly kind: 'other' };

export const DOCTYPE_START = '<!DOCTYPE';

const SPACE = /[\ufeff \t\n\r]*/y;
const ROOT = new RegExp(`<(${NAME_PATTERN})([^]?)`, 'uy');
const DOCTYPE_MARK = /["'[\]>]|<!--|<\?/g;
const CLOSERS = new Map([
  ['"', '"'],
  ["'", "'"],
  ['<!--', '-->'],
  ['<?', '?>'],
]);

/** The index after what closes `opener`, or -1. */
function skip(text: string, index: number, opener: string): number {
  const closer = CLOSERS.get(opener)!;
  const found = text.indexOf(closer, index + opener.length);
  return found < 0 ? -1 : found + closer.length;
}

function doctypeEnd(text: string, start: number): number {
  let inSubset = false;
  for (let index = start; index >= 0;) {
    DOCTYPE_MARK.lastIndex = index;
    const found = DOCTYPE_MARK.exec(text);
    if (found === null) break;
    const [mark] = found;
    index = CLOSERS.has(mark) ? skip(text, found.index, mark) : found.index + 1;
    if (mark === '>' && !inSubset) return index;
    if (mark === '[' || mark === ']') inSubset = mark === '[';
  }
  return -1;
}

/** Looks at the beginning of a document. Gives nothing if the text ends too early to tell. */
export function scanProlog(text: string): Prolog | undefined {
  let start = 0;
  for (;;) {
    SPACE.lastIndex = start;
    SPACE.test(text);
    start = SPACE.lastIndex;
    const opener = ['<?', '<!--'].find((mark) => text.startsWith(mark, start));
    if (opener === undefined) break;
    if ((start = skip(text, start, opener)) < 0) return undefined;
  }
  if (text.startsWith(DOCTYPE_START, start)) {
    const end = doctypeEnd(text, start);
    return end < 0 ? undefined : { kind: 'doctype', start, end };
  }
  ROOT.lastIndex = start;
  const root = ROOT.exec(text);
  if (root) return root[2] === '' ? undefined : { kind: 'root', start, name: root[1] };
  return text.length - start < DOCTYPE_START.length ? undefined : { kind: 'other' };
}
