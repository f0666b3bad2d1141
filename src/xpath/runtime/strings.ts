// XPath counts characters where JavaScript counts UTF-16 units, so text with surrogate pairs takes a slower way.
const SURROGATE = /[\uD800-\uDBFF]/;
const SHORT = 12;

/** Whether a pair starts among the first `end` units. */
function hasPairs(text: string, end: number): boolean {
  if (end > SHORT) return SURROGATE.test(text);
  for (let i = 0; i < end; i++) if ((text.charCodeAt(i) & 0xfc00) === 0xd800) return true;
  return false;
}

export function stringLength(text: string): number {
  return hasPairs(text, text.length) ? [...text].length : text.length;
}

export function substring(text: string, start: number, length?: number): string {
  const first = Math.round(start) - 1;
  const from = Math.max(first, 0);
  const to = length === undefined ? text.length : Math.min(first + Math.round(length), text.length);
  if (!(from < to)) return '';
  return hasPairs(text, length === undefined ? from : to) ? [...text].slice(from, to).join('') : text.slice(from, to);
}

export function substringBefore(text: string, mark: string): string {
  const index = text.indexOf(mark);
  return index < 0 ? '' : text.slice(0, index);
}

export function substringAfter(text: string, mark: string): string {
  const index = text.indexOf(mark);
  return index < 0 ? '' : text.slice(index + mark.length);
}

export function isSpace(code: number): boolean {
  return code <= 0x20 && (code === 0x20 || code === 0x0a || code === 0x09 || code === 0x0d);
}

export function isBlank(text: string): boolean {
  for (let i = 0; i < text.length; i++) if (!isSpace(text.charCodeAt(i))) return false;
  return true;
}

export function normalizeSpace(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && isSpace(text.charCodeAt(start))) start++;
  while (start < end && isSpace(text.charCodeAt(end - 1))) end--;
  let done = '';
  for (let i = start; i < end; i++) {
    const code = text.charCodeAt(i);
    if (!isSpace(code) || (code === 0x20 && !isSpace(text.charCodeAt(i + 1)))) continue;
    done += `${text.slice(start, i)} `;
    while (isSpace(text.charCodeAt(i + 1))) i++;
    start = i + 1;
  }
  return done + text.slice(start, end);
}

/** One call of `translate()`. It keeps its table for as long as the two alphabets stay the same. */
export class Translator {
  private from = '';
  private to = '';
  /** Replacements by code point. */
  private table: (string | undefined)[] = [];

  translate(text: string, from: string, to: string): string {
    if (from !== this.from || to !== this.to) this.learn(from, to);
    const table = this.table;
    let done = '';
    let start = 0;
    for (let i = 0; i < text.length;) {
      const code = text.codePointAt(i)!;
      const next = i + (code > 0xffff ? 2 : 1);
      const replacement = code < table.length ? table[code] : undefined;
      if (replacement !== undefined) {
        done += start === i ? replacement : text.slice(start, i) + replacement;
        start = next;
      }
      i = next;
    }
    return done + text.slice(start);
  }

  private learn(from: string, to: string): void {
    const replacements = [...to];
    this.from = from;
    this.to = to;
    this.table = [];
    [...from].forEach((character, i) => (this.table[character.codePointAt(0)!] ??= replacements[i] ?? ''));
  }
}
