import type { Condition, PropertyPath, SortKey } from '../../../query/query';
import type { Dialect } from '../dialects/dialect';
import type { Column } from './column';
import { compareDecimal, sortDecimals, trimmedColumn, trimmedValue } from './sqlite-decimals';

const OPERATORS = { lt: '<', lte: '<=', gt: '>', gte: '>=' };

/** Writes the WHERE and ORDER BY of one table. Every value goes into `values`, and none into the text. */
export class Clauses {
  readonly #columns: Map<string, Column>;

  constructor(
    private readonly dialect: Dialect,
    private readonly columns: readonly Column[],
  ) {
    this.#columns = new Map(columns.map((column) => [column.label, column]));
  }

  where(condition: Condition, values: unknown[]): string {
    return condition.op === 'and' && condition.conditions.length === 0 ? '' : ` WHERE ${this.#test(condition, values)}`;
  }

  orderBy(sort: readonly SortKey[]): string {
    const terms = sort.flatMap(({ path, descending }) => this.sortTerms(this.#column(path), descending));
    return terms.length === 0 ? '' : ` ORDER BY ${terms.join(', ')}`;
  }

  sortTerms(column: Column, descending: boolean): string[] {
    const direction = descending ? 'DESC' : 'ASC';
    const mayBeNull = column !== this.columns[0] && !this.dialect.query.sortsNullLast;
    return [
      ...(mayBeNull ? [`CASE WHEN ${column.quoted} IS NULL THEN 1 ELSE 0 END ${direction}`] : []),
      ...(this.#isTextDecimal(column)
        ? sortDecimals(column.quoted, descending)
        : [`${this.#ordered(column)} ${direction}`]),
    ];
  }

  /** Whether the column holds one of the stored values. */
  among(column: Column, stored: readonly unknown[], values: unknown[]): string {
    const { query } = this.dialect;
    // A key is only ever written in its one spelling, and must be found through its index.
    const isTrimmed =
      this.#isTextDecimal(column) && column !== this.columns[0] && column.field.property.kind !== 'reference';
    const subject = isTrimmed ? trimmedColumn(column.quoted) : column.quoted;
    const list = stored.map((value) => (isTrimmed ? trimmedValue(value as string) : column.bind(value)));
    const whole = list.length > 1 ? query.inList?.(subject, column.type, list) : undefined;
    if (whole) return bound(whole, values);
    for (const value of list) values.push(value);
    const mark = query.mark(column.type);
    return list.length === 1 ? `${subject} = ${mark}` : `${subject} IN (${list.map(() => mark).join(', ')})`;
  }

  #test(condition: Condition, values: unknown[]): string {
    switch (condition.op) {
      case 'and':
      case 'or': {
        const tests = condition.conditions.map((part) => this.#test(part, values));
        if (tests.length > 0) return joined(tests, condition.op.toUpperCase());
        return condition.op === 'and' ? '1 = 1' : '1 = 0';
      }
      case 'null':
      case 'notNull':
        return `${this.#column(condition.path).quoted} IS ${condition.op === 'null' ? '' : 'NOT '}NULL`;
      case 'eq':
      case 'ne':
        return negatedIf(condition.op === 'ne', this.among(this.#column(condition.path), [condition.value], values));
      case 'in':
      case 'notIn':
        return negatedIf(condition.op === 'notIn', this.among(this.#column(condition.path), condition.values, values));
      case 'like':
      case 'notLike':
      case 'ilike':
      case 'notIlike': {
        const like = this.dialect.query.like(
          this.#column(condition.path).quoted,
          condition.value,
          /ilike/i.test(condition.op),
        );
        return negatedIf(condition.op.startsWith('not'), bound(like, values));
      }
      default:
        return bound(this.#compare(this.#column(condition.path), OPERATORS[condition.op], condition.value), values);
    }
  }

  #compare(column: Column, operator: string, value: unknown): [string, unknown] {
    if (this.#isTextDecimal(column)) return compareDecimal(column.quoted, operator, value as string);
    return [`${this.#ordered(column)} ${operator} ${this.dialect.query.mark(column.type)}`, column.bind(value)];
  }

  #ordered(column: Column): string {
    return column.holdsText ? column.quoted + this.dialect.query.byCodePoint : column.quoted;
  }

  #isTextDecimal(column: Column): boolean {
    return column.type === 'decimal' && column.holdsText && this.dialect.kind === 'sqlite';
  }

  #column(path: PropertyPath): Column {
    return this.#columns.get(path.map((property) => property.name).join('.'))!;
  }
}

function bound([sql, value]: [string, unknown], values: unknown[]): string {
  values.push(value);
  return sql;
}

const negatedIf = (negated: boolean, test: string): string => (negated ? `NOT (${test})` : test);

/** In halves when there are many, since SQLite limits how deep an expression may be. */
function joined(tests: readonly string[], word: string): string {
  const half = tests.length >> 1;
  const parts = tests.length > 100 ? [joined(tests.slice(0, half), word), joined(tests.slice(half), word)] : tests;
  return `(${parts.join(` ${word} `)})`;
}
