import { encodeText } from '../../../base/charset';
import { javaRegex, javaReplacement } from '../../../base/java-regex';
import { type Call, type Methods, span, within } from './method';

function regexOf(call: Call, kind: 'whole' | 'global' | 'first'): RegExp {
  return call.remembered(call.text(0), (pattern) =>
    javaRegex(pattern, { whole: kind === 'whole', global: kind === 'global' }),
  );
}

/** As in Java: groups add no pieces, and without a limit the empty pieces at the end are dropped. */
export function splitText(text: string, separator: RegExp, limit = 0): string[] {
  const pieces: string[] = [];
  let from = 0;
  for (const { 0: match, index } of text.matchAll(separator)) {
    if (limit > 0 && pieces.length === limit - 1) break;
    if (match === '' && index === 0) continue;
    pieces.push(text.slice(from, index));
    from = index + match.length;
  }
  if (pieces.length === 0) return [text];
  pieces.push(text.slice(from));
  while (limit === 0 && pieces.at(-1) === '') pieces.pop();
  return pieces;
}

function compareTo(left: string, right: string): number {
  for (let at = 0; at < Math.min(left.length, right.length); at++) {
    if (left[at] !== right[at]) return left.charCodeAt(at) - right.charCodeAt(at);
  }
  return left.length - right.length;
}

/** Java's `trim` takes control characters too, and leaves other white space. */
function trim(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && text[start] <= ' ') start++;
  while (start < end && text[end - 1] <= ' ') end--;
  return text.slice(start, end);
}

export const STRING_METHODS: Methods<string> = {
  length: (text) => text.length,
  isEmpty: (text) => text === '',
  isBlank: (text) => text.trim() === '',
  trim,
  strip: (text) => text.trim(),
  stripLeading: (text) => text.trimStart(),
  stripTrailing: (text) => text.trimEnd(),
  toUpperCase: (text) => text.toUpperCase(),
  toLowerCase: (text) => text.toLowerCase(),
  charAt: (text, call) => text[within(call.integer(0), 0, text.length - 1, text.length)],
  substring: (text, call) => text.slice(...span(text, call)),
  indexOf: (text, call) => text.indexOf(call.text(0), call.has(1) ? call.integer(1) : undefined),
  lastIndexOf: (text, call) => text.lastIndexOf(call.text(0), call.has(1) ? call.integer(1) : undefined),
  contains: (text, call) => text.includes(call.text(0)),
  startsWith: (text, call) => text.startsWith(call.text(0), call.has(1) ? call.integer(1) : 0),
  endsWith: (text, call) => text.endsWith(call.text(0)),
  equalsIgnoreCase: (text, call) => text.toLowerCase() === call.text(0).toLowerCase(),
  equals: (text, call) => call.value(0) !== null && text === call.text(0),
  compareTo: (text, call) => compareTo(text, call.text(0)),
  compareToIgnoreCase: (text, call) => compareTo(text.toLowerCase(), call.text(0).toLowerCase()),
  concat: (text, call) => text + call.text(0),
  repeat: (text, call) => text.repeat(call.integer(0)),
  replace: (text, call) => text.replaceAll(call.text(0), () => call.text(1)),
  replaceAll: (text, call) => text.replace(regexOf(call, 'global'), javaReplacement(call.text(1))),
  replaceFirst: (text, call) => text.replace(regexOf(call, 'first'), javaReplacement(call.text(1))),
  matches: (text, call) => regexOf(call, 'whole').test(text),
  split: (text, call) => splitText(text, regexOf(call, 'global'), call.has(1) ? call.integer(1) : 0),
  lines: (text) => (text === '' ? [] : text.replace(/(\r\n|[\r\n])$/, '').split(/\r\n|[\r\n]/)),
  toCharArray: (text) => text.split(''),
  getBytes: (text, call) => encodeText(text, call.has(0) ? call.text(0) : undefined),
  hashCode: (text) => text.split('').reduce((hash, unit) => (Math.imul(hash, 31) + unit.charCodeAt(0)) | 0, 0),
};
