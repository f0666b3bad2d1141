import type { ScalarType } from '../../../entity/definition';
import type { DatabaseKind } from '../settings';
import type { ColumnSpec, FoundColumn } from './table-spec';

const WHOLE = /int|serial|numeric|decimal|year/;
const TEXT = /char|text|clob|enum|json|uuid|xml/;
/** The column types that keep a value of each type as it is. */
const KEEPS: Partial<Record<ScalarType, RegExp>> = {
  short: WHOLE,
  int: WHOLE,
  long: WHOLE,
  double: /double|real|float|numeric|decimal/,
  decimal: /numeric|decimal|int|char|text/,
  boolean: /bool|bit|int/,
  date: /date|timestamp|char|text/,
  time: /^time\b|char|text/,
  timestamp: /timestamp|datetime|char|text/,
  binary: /bytea|blob|binary|image/,
  json: TEXT,
};

/** Whether an existing column suits a value. */
export function suits({ type, sqlType }: ColumnSpec, found: FoundColumn, kind: DatabaseKind): boolean {
  if (sqlType !== undefined || found.type === '') return true;
  if (kind === 'sqlite' && type === 'decimal') return /char|text|clob/.test(found.type);
  if (type === 'string')
    return !/^(?:tiny|small|medium|big)?int(?:eger)?$|numeric|decimal|double|real|float|bool/.test(found.type);
  return KEEPS[type]?.test(found.type) ?? true;
}
