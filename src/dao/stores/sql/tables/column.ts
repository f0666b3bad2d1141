import { isDate } from 'node:util/types';
import { DataError, toError } from '../../../../base/errors';
import type { EntityLookup, Property, Row, ScalarShape, ScalarType } from '../../../entity/definition';
import { ValidationError } from '../../../errors';
import { scalarConverter } from '../../../values/convert';
import { canonicalDecimal } from '../../../values/decimal';
import { fromJsonValue, toJsonValue } from '../../../values/json';
import { Misfit, showValue } from '../../../values/reading';
import { readTimestamp, timestampText } from '../connection';
import type { Dialect } from '../dialects/dialect';
import type { FoundTable } from '../schema/table-spec';
import type { Field } from './layout';

export interface ColumnContext {
  readonly dialect: Dialect;
  readonly entityName: string;
  readonly entity: EntityLookup;
}

const asText = (raw: unknown): string => (isDate(raw) ? timestampText(raw) : String(raw));
const toBoolean = scalarConverter({ kind: 'scalar', type: 'boolean' });

function readDecimal(raw: unknown, { scale }: Pick<ScalarShape, 'scale'>): string {
  const exact = canonicalDecimal(String(raw));
  return scale !== undefined && decimalsOf(exact) <= scale ? canonicalDecimal(exact, scale) : exact;
}

const decimalsOf = (decimal: string): number => /\.(\d*[1-9])/.exec(decimal)?.[1].length ?? 0;

function readMoment(raw: unknown): Date {
  const moment = typeof raw === 'string' ? readTimestamp(raw) : (raw as Date | number);
  if (typeof moment === 'string') throw new Misfit('is not a timestamp');
  return new Date(moment);
}

function readNumber(raw: unknown): number {
  if (typeof raw === 'number') return raw;
  return Number(canonicalDecimal(String(raw)));
}

/** From what the database gave to the stored form. A table made by others may use other column types than ours. */
const READERS: Record<ScalarType, (raw: unknown, shape: Pick<ScalarShape, 'scale'>) => unknown> = {
  string: asText,
  uuid: (raw) => asText(raw).toLowerCase(),
  short: readNumber,
  int: readNumber,
  long: (raw) => BigInt(typeof raw === 'string' ? canonicalDecimal(raw, 0) : (raw as number | bigint)),
  double: readNumber,
  decimal: readDecimal,
  boolean: (raw) => (typeof raw === 'number' ? raw !== 0 : toBoolean(raw)),
  date: (raw) => timestampText(readMoment(raw)).slice(0, 10),
  time: (raw) =>
    timestampText(readMoment(`1970-01-01 ${asText(raw)}`))
      .slice(11)
      .replace(/\.000$/, ''),
  timestamp: readMoment,
  binary: (raw) => (Buffer.isBuffer(raw) ? raw : Buffer.from(asText(raw))),
  json: (raw): unknown => JSON.parse(asText(raw)),
};

/** A field bound to the column that the database has for it. */
export class Column {
  readonly name: string;
  readonly quoted: string;
  readonly type: ScalarType;
  /** The property, as errors name it. */
  readonly label: string;
  readonly holdsText: boolean;
  readonly #scale: number | undefined;
  readonly #holdsNumbers: boolean;

  constructor(
    readonly field: Field,
    table: FoundTable,
    private readonly context: ColumnContext,
  ) {
    const found = table.column(field.column.name);
    this.name = table.columnName(field.column.name);
    this.quoted = context.dialect.quote(this.name);
    this.type = field.column.type;
    this.label = field.path.join('.') || field.property.name;
    this.holdsText = /char|text|clob/.test(found?.type ?? '');
    this.#holdsNumbers = /int|numeric|decimal/.test(found?.type ?? '');
    this.#scale = found?.scale ?? (found?.type.includes('int') && context.dialect.kind !== 'sqlite' ? 0 : undefined);
  }

  /** A stored value as a statement takes it. */
  bind(value: unknown): unknown {
    if (value === null) return null;
    const { property } = this.field;
    if (property.kind === 'collection') return JSON.stringify(toJsonValue(property, value));
    if (this.type === 'json') return JSON.stringify(value);
    return this.type === 'boolean' && this.#holdsNumbers ? Number(value) : value;
  }

  /** Like `bind`, but refuses a decimal that the database would round without a word. */
  write(value: unknown): unknown {
    const scale = this.#scale;
    if (
      scale !== undefined &&
      this.type === 'decimal' &&
      value !== null &&
      scale !== this.field.column.scale &&
      decimalsOf(value as string) > scale
    ) {
      const message = `${showValue(value)} has more than the ${scale} decimals that column ${this.name} keeps`;
      throw new ValidationError(this.context.entityName, [{ property: this.label, message }]);
    }
    return this.bind(value);
  }

  read(raw: unknown): unknown {
    const { property, column } = this.field;
    try {
      const value = raw === null ? null : READERS[this.type](raw, column);
      return property.kind === 'collection' ? fromJsonValue(property, value, this.context.entity) : value;
    } catch (cause) {
      const place = `${this.context.entityName}.${this.label}`;
      throw new DataError(
        `column ${this.name} holds ${showValue(raw)}, which ${place} cannot take: ${toError(cause).message}`,
        { cause },
      );
    }
  }
}

/** Puts a value together from its columns. `leaf` is asked for each part that is not embedded, in order. */
export function assemble(property: Property, leaf: (part: Property) => unknown): unknown {
  if (property.kind !== 'embedded') return leaf(property);
  const value: Row = {};
  let isEmpty = true;
  for (const part of property.properties) {
    const member = (value[part.name] = assemble(part, leaf));
    isEmpty &&= part.kind === 'collection' ? (member as unknown[]).length === 0 : member === null;
  }
  return isEmpty ? null : value;
}
