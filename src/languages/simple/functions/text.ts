import { createHash, getHashes, randomBytes, randomUUID } from 'node:crypto';
import { ConfigError } from '../../../base/errors';
import { javaRegex } from '../../../base/java-regex';
import { asText } from '../../../engine/message/convert';
import { isNull } from '../closures';
import type { Call } from '../navigation/method';
import { splitText } from '../navigation/string-methods';
import { insideQuotes } from '../scan';
import { pretty, toJson } from './pretty';
import { inputOf, ofText, type Signature, type Signatures } from './signature';

function algorithmOf(name: string): string {
  const algorithm = name.toLowerCase().replace(/^sha-/, 'sha').replace('/', '-');
  if (!getHashes().includes(algorithm))
    throw new ConfigError(`unknown hash ${name}; use one such as SHA-256, SHA-1 or MD5`);
  return algorithm;
}

function hash(call: Call): string | null {
  const input = inputOf(call, 0);
  if (isNull(input)) return null;
  const algorithm = call.remembered(call.has(1) ? call.text(1) : 'SHA-256', algorithmOf);
  return createHash(algorithm).update(call.exchange.reader.bytes(input)).digest('hex');
}

function uuid(call: Call): string {
  const kind = call.has(0) ? call.text(0) : 'default';
  if (kind === 'random') return randomUUID();
  if (!/^(default|classic|short|simple)$/.test(kind))
    throw new ConfigError(`unknown kind of id "${kind}"; use default, short or random`);
  const digits = randomBytes(16).toString('hex').toUpperCase();
  return kind === 'short' ? digits.slice(0, 16) : `${digits.slice(0, 15)}-${digits.slice(16)}`;
}

/** Camel's `substring` counts what to cut off: from the head, and from the tail. One negative number cuts the tail. */
function cutEnds(text: string, call: Call): string {
  const [first, second] = [call.integer(0), call.has(1) ? call.integer(1) : 0];
  const [head, tail] = first < 0 && second === 0 ? [0, -first] : [Math.abs(first), Math.abs(second)];
  return text.slice(head, Math.max(head, text.length - tail));
}

const after = (text: string | null, mark: string): string | null =>
  text?.includes(mark) ? text.slice(text.indexOf(mark) + mark.length) : null;
const before = (text: string | null, mark: string): string | null =>
  text?.includes(mark) ? text.slice(0, text.indexOf(mark)) : null;

/** A function whose input comes first, and may be left out for the body. */
function inputFirst(names: string, apply: (text: string, ...marks: string[]) => unknown): Signature {
  const count = names.split(',').length;
  return {
    usage: `input?, ${names}`,
    apply(call) {
      const input = call.has(count) ? call.value(0) : call.exchange.body;
      const marks = call.values.slice(-count).map((value) => asText(value, call.exchange));
      return isNull(input) ? null : apply(asText(input, call.exchange), ...marks);
    },
  };
}

const plainly = (apply: (text: string) => unknown): Signature => ofText('input?', 0, apply);
const replacementText = (text: string): string =>
  text.replaceAll('&quot;', '"').replaceAll('&apos;', "'").replaceAll('&empty;', '');

export const TEXT_FUNCTIONS: Signatures = {
  replace: ofText('from, to, input?', 2, (text, call) =>
    text.replaceAll(replacementText(call.text(0)), () => replacementText(call.text(1))),
  ),
  substring: ofText('head, tail?, input?', 2, cutEnds),
  substringBefore: inputFirst('mark', before),
  substringAfter: inputFirst('mark', after),
  substringBetween: inputFirst('after, before', (text, start, end) => before(after(text, start), end)),
  trim: plainly((text) => text.trim()),
  uppercase: plainly((text) => text.toUpperCase()),
  lowercase: plainly((text) => text.toLowerCase()),
  capitalize: plainly((text) => text.replace(/(?<=^|\s)\p{L}/gu, (letter) => letter.toUpperCase())),
  normalizeWhitespace: plainly((text) => text.trim().replace(/\s+/g, ' ')),
  quote: plainly((text) => `"${insideQuotes(text) ?? text}"`),
  unquote: plainly((text) => insideQuotes(text) ?? text),
  isNumeric: { usage: 'input?', apply: (call) => /^\p{Nd}+$/u.test(asText(inputOf(call, 0), call.exchange)) },
  isAlpha: { usage: 'input?', apply: (call) => /^\p{L}+$/u.test(asText(inputOf(call, 0), call.exchange)) },
  isAlphaNumeric: {
    usage: 'input?',
    apply: (call) => /^[\p{L}\p{Nd}]+$/u.test(asText(inputOf(call, 0), call.exchange)),
  },
  pad: ofText('input, width, filler?', 0, (text, call) => {
    const [width, filler] = [call.integer(1), call.has(2) ? call.text(2) : ' '];
    return width < 0 ? text.padStart(-width, filler) : text.padEnd(width, filler);
  }),
  concat: {
    usage: 'first, second?, separator?',
    apply: (call) =>
      call.has(1)
        ? call.text(0) + (call.has(2) ? call.text(2) : '') + call.text(1)
        : call.exchange.text() + call.text(0),
  },
  split: {
    usage: 'input?, separator?',
    apply(call) {
      const input = call.has(1) ? call.value(0) : call.exchange.body;
      const separator = call.remembered(call.has(0) ? call.text(call.values.length - 1) : ',', (text) =>
        javaRegex(text, { global: true }),
      );
      return isNull(input) ? null : splitText(asText(input, call.exchange), separator);
    },
  },
  hash: {
    usage: 'input?, algorithm?',
    apply: hash,
    check: (call) => call.values[1] === undefined || algorithmOf(call.text(1)),
  },
  uuid: { usage: 'kind?', apply: uuid, check: (call) => call.values[0] === undefined || uuid(call) },
  pretty: { usage: 'input', apply: (call) => pretty(call.value(0), call.exchange) },
  prettyBody: { usage: '', apply: ({ exchange }) => pretty(exchange.body, exchange) },
  toJson: { usage: 'input', apply: (call) => toJson(call.value(0), call.exchange) },
  toJsonBody: { usage: '', apply: ({ exchange }) => toJson(exchange.body, exchange) },
};
