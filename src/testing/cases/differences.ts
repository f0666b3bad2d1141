import { isUtf8 } from 'node:buffer';
import { structuredPatch } from 'diff';
import { stringify } from 'yaml';
import type { Outcome } from './test-case';

const MOST_LINES = 40;
const LONG_LINE = 200;

/** XML on one long line is compared tag by tag, so that the difference can be seen. */
function inLines(text: string): string {
  const visible = text.replaceAll('\r', '␍');
  return visible.split('\n').some((line) => line.length > LONG_LINE) ? visible.replaceAll('><', '>\n<') : visible;
}

function textDifference(expected: string, found: string): string {
  const { hunks } = structuredPatch('', '', inLines(expected), inLines(found), '', '', { context: 2 });
  const lines = hunks.flatMap((hunk) => [`@@ line ${hunk.oldStart}`, ...hunk.lines]);
  const more = lines.length > MOST_LINES ? [`... and ${lines.length - MOST_LINES} more lines`] : [];
  return [...lines.slice(0, MOST_LINES), ...more].map((line) => `  ${line}`).join('\n');
}

function fileDifference(name: string, expected: Buffer | undefined, found: Buffer | undefined): string[] {
  if (!found) return [`${name} was not written`];
  if (!expected) return [`${name} was written but not expected`];
  if (expected.equals(found)) return [];
  if (isUtf8(expected) && isUtf8(found))
    return [`${name} differs (- expected, + found):\n${textDifference(expected.toString(), found.toString())}`];
  const offset = expected.findIndex((byte, index) => byte !== found[index]);
  return [
    `${name} differs from byte ${offset < 0 ? expected.length : offset} on; expected ${expected.length} bytes, found ${found.length}`,
  ];
}

/** A row is compared by the properties that the expected one has, so that a case can leave out what it does not care about. */
function rowsDifference(name: string, expected: Outcome['rows'][string], found: Outcome['rows'][string]): string[] {
  const cut = found.map((row, index) =>
    Object.fromEntries(Object.keys(expected[index] ?? row).map((key) => [key, row[key]])),
  );
  const [wanted, got] = [expected, cut].map((rows) => stringify(rows));
  return wanted === got ? [] : [`the rows of ${name} differ (- expected, + found):\n${textDifference(wanted, got)}`];
}

/** What a run left that the case does not expect, in words. */
export function differences(expected: Outcome, found: Outcome): string[] {
  const files = [...new Set([...expected.files.keys(), ...found.files.keys()])].sort();
  const tables = Object.keys({ ...expected.rows, ...found.rows });
  return [
    ...files.flatMap((name) => fileDifference(name, expected.files.get(name), found.files.get(name))),
    ...tables.flatMap((name) => rowsDifference(name, expected.rows[name] ?? [], found.rows[name] ?? [])),
  ];
}
