import { ConfigError } from '../base/errors';

/** An endpoint URI in its parts. Option values are decoded. */
export interface EndpointUri {
  readonly scheme: string;
  /** What stands between the scheme (and its `//`) and the `?`, as written. */
  readonly path: string;
  /** In written order. A name may repeat. */
  readonly options: readonly (readonly [name: string, value: string])[];
  /** Set when the parts came from a message: they are then plain text, never placeholders or expressions. */
  readonly literal?: boolean;
}

/** The end of the `${...}`, `{{...}}` or `RAW(...)` that starts at `at`; `at` itself if none does. */
function endOfShield(text: string, at: number): number {
  if (text[at - 1] === '=' && /^RAW[({]/.test(text.slice(at, at + 4))) {
    const close = (text[at + 3] === '(' ? /\)(?=&|$)/ : /\}(?=&|$)/).exec(text.slice(at));
    return close ? at + close.index + 1 : at;
  }
  if (!['${', '{{', '$simple{'].some((opener) => text.startsWith(opener, at))) return at;
  let depth = 0;
  for (let index = at; index < text.length; index++) {
    if (text[index] === '{') depth++;
    else if (text[index] === '}' && --depth === 0) return index + 1;
  }
  return at;
}

/** Cuts text into runs, saying for each whether it is shielded from the URI's syntax. */
function* runs(text: string): Generator<{ run: string; shielded: boolean }> {
  let start = 0;
  for (let at = 0; at < text.length; at++) {
    const end = endOfShield(text, at);
    if (end === at) continue;
    yield { run: text.slice(start, at), shielded: false };
    yield { run: text.slice(at, end), shielded: true };
    start = end;
    at = end - 1;
  }
  yield { run: text.slice(start), shielded: false };
}

/** Splits at each `separator` that is not inside an expression, a placeholder or `RAW(...)`. */
export function splitUnshielded(text: string, separator: string): string[] {
  const parts = [''];
  for (const { run, shielded } of runs(text)) {
    const [first, ...rest] = shielded ? [run] : run.split(separator);
    parts[parts.length - 1] += first;
    parts.push(...rest);
  }
  return parts;
}

/** Reads `%20` and its like. What is no UTF-8 stays as it is. */
export function decodeEscapes(run: string): string {
  return run.replace(/(?:%[0-9a-f]{2})+/gi, (escapes) => {
    const bytes = Buffer.from(escapes.replaceAll('%', ''), 'hex');
    const text = bytes.toString();
    return Buffer.from(text).equals(bytes) ? text : escapes;
  });
}

function decodeValue(value: string): string {
  const raw = /^RAW(?:\((.*)\)|\{(.*)\})$/s.exec(value);
  if (raw) return raw[1] ?? raw[2];
  return [...runs(value)]
    .map(({ run, shielded }) => (shielded ? run : decodeEscapes(run.replaceAll('+', ' '))))
    .join('');
}

/** The options of a query string, decoded. */
export function parseQuery(query: string): [string, string][] {
  return splitUnshielded(query.replace(/\s*\n\s*/g, ''), '&')
    .filter((pair) => pair.trim() !== '')
    .map((pair) => {
      const [name, ...value] = splitUnshielded(pair, '=');
      return [decodeValue(name.trim()), decodeValue(value.join('=').trimEnd())];
    });
}

/** Reads `scheme:path?name=value&...`. Expressions and placeholders in it stay whole. */
export function parseUri(text: string): EndpointUri {
  const [address, ...query] = splitUnshielded(text.trim(), '?');
  const parts = /^([A-Za-z][\w+.-]*)(?::(?:\/\/)?(.*))?$/s.exec(address);
  if (!parts) throw new ConfigError(`"${text}" is not an endpoint URI; write scheme:path, such as file:data/inbox`);
  return { scheme: parts[1], path: parts[2] ?? '', options: parseQuery(query.join('?')) };
}

/** `name=value` for a query string, shielding a value that would otherwise be decoded or split. */
export function formatOption(name: string, value: string): string {
  if (!/[&%+\n]|^RAW[({]|\s$/.test(value) || /^RAW\(.*\)$/s.test(value)) return `${name}=${value}`;
  return /\)&|\n/.test(value) ? `${name}=${encodeURIComponent(value)}` : `${name}=RAW(${value})`;
}

export function formatUri({ scheme, path, options }: EndpointUri): string {
  const query = options.map(([name, value]) => formatOption(name, value)).join('&');
  return `${scheme}:${path}${query && `?${query}`}`;
}
