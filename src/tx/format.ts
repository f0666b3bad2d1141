import { ConfigError } from '../base/errors';

/** Refuses stored data whose format is newer than this release knows. */
export function checkVersion(found: unknown, known: number, what: string): void {
  if (typeof found === 'number' && found <= known) return;
  throw new ConfigError(
    `${what} has format version ${String(found)}, but this Guanaco reads up to version ${known}; upgrade Guanaco`,
  );
}

/** The values of a file with one JSON value a line. A line cut short by a kill or a full disk never took effect. */
export function* wholeLines<T>(text: string): Generator<T> {
  for (const line of text.split('\n')) {
    if (line === '') continue;
    let value: T;
    try {
      value = JSON.parse(line) as T;
    } catch {
      continue;
    }
    yield value;
  }
}

/** The line break in front parts this line from a torn one before it. */
export function toLine(value: object): string {
  return `\n${JSON.stringify(value)}\n`;
}
