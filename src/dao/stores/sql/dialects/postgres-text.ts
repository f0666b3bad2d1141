import { isDate } from 'node:util/types';

/** A value that is not null, as PostgreSQL reads it. */
function postgresText(value: unknown): string {
  if (typeof value === 'string') return value;
  if (isDate(value)) return value.toISOString();
  if (Buffer.isBuffer(value)) return `\\x${value.toString('hex')}`;
  if (typeof value === 'number' || typeof value === 'bigint') return String(value);
  if (!Array.isArray(value)) return JSON.stringify(value);
  const element = (item: unknown): string =>
    item === null ? 'NULL' : `"${postgresText(item).replace(/["\\]/g, '\\$&')}"`;
  return `{${value.map(element).join(',')}}`;
}

export function postgresParameter(value: unknown): string | Buffer | null {
  if (value === null || value === undefined) return null;
  return Buffer.isBuffer(value) ? value : postgresText(value);
}

const COPY_SPECIAL = /[\\\t\n\r]/;
const COPY_ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };
const COPY_CHUNK = 32_768;

/** Rows in the text format of COPY, in chunks, so that the server reads one while the next is made. */
export function* copyText(rows: Iterable<readonly unknown[]>): Generator<string> {
  const copyField = fieldWriter();
  let chunk = '';
  for (const row of rows) {
    for (let index = 0; index < row.length; index++) chunk += (index > 0 ? '\t' : '') + copyField(row[index]);
    chunk += '\n';
    if (chunk.length < COPY_CHUNK) continue;
    yield chunk;
    chunk = '';
  }
  if (chunk) yield chunk;
}

/** It remembers the last timestamp, because the rows of one load share their creation and change date. */
function fieldWriter(): (value: unknown) => string {
  let [lastMoment, lastText]: [unknown, string] = [undefined, ''];
  return (value) => {
    if (value === null) return '\\N';
    if (typeof value === 'number' || typeof value === 'bigint') return String(value);
    if (value === lastMoment) return lastText;
    const text = postgresText(value);
    if (typeof value === 'object' && isDate(value)) [lastMoment, lastText] = [value, text];
    return COPY_SPECIAL.test(text) ? text.replace(/[\\\t\n\r]/g, (special) => COPY_ESCAPES[special]) : text;
  };
}
