import { DataError } from '../../base/errors';
import { suggest } from '../../base/suggest';
import { isPlainObject } from '../../base/values';
import type { EntityDefinition, EntityLookup, Key, Property, ScalarShape } from '../entity/definition';
import { looseName } from '../entity/names';
import { ValidationError } from '../errors';
import { isReference } from '../objects/reference';
import { isRecord } from '../records/record-reader';
import { valueConverter } from '../values/convert';
import { Misfit, Reading, showValue } from '../values/reading';
import { type Condition, EVERY_ROW, type PropertyPath, type SortKey, type StoreQuery } from './query';

export const OPERATORS = [
  'eq',
  'ne',
  'lt',
  'lte',
  'gt',
  'gte',
  'in',
  'notIn',
  'like',
  'ilike',
  'startsWith',
  'contains',
];

interface WrittenQuery {
  readonly where?: unknown;
  readonly sort?: string | readonly string[];
  readonly offset?: unknown;
  readonly limit?: unknown;
  readonly lock?: boolean;
}

const QUERY_KEYS = ['where', 'sort', 'offset', 'limit', 'lock'];

const OPPOSITES = {
  and: 'or',
  or: 'and',
  null: 'notNull',
  notNull: 'null',
  eq: 'ne',
  ne: 'eq',
  lt: 'gte',
  gte: 'lt',
  gt: 'lte',
  lte: 'gt',
  like: 'notLike',
  notLike: 'like',
  ilike: 'notIlike',
  notIlike: 'ilike',
  in: 'notIn',
  notIn: 'in',
} as const;

export function allOf(conditions: readonly Condition[]): Condition {
  const telling = conditions.filter((condition) => condition !== EVERY_ROW);
  return telling.length > 1 ? { op: 'and', conditions: telling } : (telling[0] ?? EVERY_ROW);
}

export function anyOf(conditions: readonly Condition[]): Condition {
  return conditions.length === 1 ? conditions[0] : { op: 'or', conditions };
}

/** Matches exactly the rows that `condition` does not, also those without a value. */
function negate(condition: Condition): Condition {
  if ('conditions' in condition) return { op: OPPOSITES[condition.op], conditions: condition.conditions.map(negate) };
  const opposite = { ...condition, op: OPPOSITES[condition.op] } as Condition;
  return condition.op === 'null' || condition.op === 'notNull'
    ? opposite
    : anyOf([opposite, { op: 'null', path: condition.path }]);
}

/** Checks the criteria and sort orders that users write, and gives them the form that stores run. */
export class Criteria {
  constructor(
    private readonly entity: EntityDefinition,
    private readonly lookup: EntityLookup,
    private readonly reading: Reading = new Reading(),
  ) {}

  /** A whole query, narrowed by `filter`. */
  query(query: WrittenQuery, filter: Condition = EVERY_ROW): StoreQuery {
    if (!isRecord(query)) {
      throw new DataError(
        `a query is { where, sort, offset, limit }, not ${showValue(query)}; for keys use findById or findByIds`,
      );
    }
    const stray = Object.keys(query).find((key) => !QUERY_KEYS.includes(key));
    if (stray)
      throw new DataError(`a query has no part ${stray}; criteria go under where: { where: { ${stray}: ... } }`);
    return {
      where: allOf([filter, this.where(query.where)]),
      sort: this.sort(query.sort),
      offset: this.amount('offset', query.offset),
      limit: this.amount('limit', query.limit),
      lock: query.lock ? 'wait' : undefined,
    };
  }

  where(where: unknown, within: PropertyPath = []): Condition {
    if (where === undefined) return EVERY_ROW;
    if (!isRecord(where)) return this.fail('', `expected criteria such as { name: 'x' }, found ${showValue(where)}`);
    return allOf(Object.entries(where).map(([name, test]) => this.part(name, test, within)));
  }

  sort(sort: string | readonly string[] = []): SortKey[] {
    const items = [sort].flat().flatMap((item) => item.split(','));
    const keys = items
      .filter((item) => item.trim() !== '')
      .map((item) => {
        const [, minus, name, direction] = /^(-?)(.*?)(?:\s+(asc|desc))?$/is.exec(item.trim())!;
        const path = this.path(name, []);
        this.shapeAt(path);
        return { path, descending: minus === '-' || direction?.toLowerCase() === 'desc' };
      });
    const { id } = this.entity;
    return keys.some(({ path }) => path[0] === id) ? keys : [...keys, { path: [id], descending: false }];
  }

  /** A key in its stored form. */
  key(id: unknown): Key | null {
    return this.stored([this.entity.id], id) as Key | null;
  }

  /** Keys in their stored form, each once, and without those that are missing. */
  keys(ids: Iterable<unknown>): Key[] {
    return [...new Set([...ids].map((id) => this.key(id)))].filter((key) => key !== null);
  }

  /** An offset or a limit. */
  amount(name: string, given: unknown): number | undefined {
    if (given === undefined || given === null) return undefined;
    if ((typeof given === 'number' || typeof given === 'string') && /^\d{1,15}$/.test(String(given)))
      return Number(given);
    return this.fail(name, `${showValue(given)} is not a whole number from 0`);
  }

  /** Single values of the entity itself, such as those that identify an object. */
  topLevel(names: readonly string[]): Property[] {
    return names.map((name) => {
      const path = this.path(name);
      this.shapeAt(path);
      return path.length === 1 ? path[0] : this.fail(name, 'is part of an embedded value');
    });
  }

  path(dotted: string, within: PropertyPath = []): PropertyPath {
    const path = [...within];
    for (const name of dotted.split('.')) {
      const last = path.at(-1);
      const choices = last === undefined ? this.entity.properties : last.kind === 'embedded' ? last.properties : [];
      const found = findProperty(choices, name) ?? (last === undefined && name === 'id' ? this.entity.id : undefined);
      path.push(
        found ??
          this.fail(
            dotted,
            `matches no stored property${suggest(
              name,
              choices.map((each) => each.name),
            )}`,
          ),
      );
    }
    return path;
  }

  private part(name: string, test: unknown, within: PropertyPath): Condition {
    // Leaving the part out would widen the match, which for a delete is a disaster.
    if (test === undefined) return this.fail(name, 'is undefined; use null to match a missing value');
    if (name === 'not') return negate(this.where(test, within));
    if (name === 'and' || name === 'or') {
      const conditions = this.list(name, test).map((each) => this.where(each ?? null, within));
      return name === 'and' ? allOf(conditions) : anyOf(conditions);
    }
    const path = this.path(name, within);
    if (path.at(-1)!.kind === 'embedded' && test !== null) return this.where(test, path);

    const custom = this.shapeAt(path).custom !== undefined;
    if (!isPlainObject(test) || (custom && !Object.keys(test).some((key) => OPERATORS.includes(key))))
      return this.compare(path, 'eq', test);
    if (Object.keys(test).length === 0) this.fail(name, 'has no comparison');
    return allOf(Object.entries(test).map(([operator, value]) => this.compare(path, operator, value)));
  }

  private compare(path: PropertyPath, op: string, given: unknown): Condition {
    if (given === undefined) return this.fail(nameOf(path), `${op} is undefined`);
    switch (op) {
      case 'ne':
      case 'notIn':
        return negate(this.compare(path, op === 'ne' ? 'eq' : 'in', given));
      case 'in': {
        const all = this.list(nameOf(path), given).map((each) => this.stored(path, each));
        const values = all.filter((value) => value !== null);
        const present: Condition[] = values.length > 0 ? [{ op, path, values }] : [];
        return anyOf(values.length < all.length ? [...present, { op: 'null', path }] : present);
      }
      case 'eq':
      case 'lt':
      case 'lte':
      case 'gt':
      case 'gte': {
        const value = this.stored(path, given);
        if (value !== null) return { op, path, value };
        return op === 'eq' ? { op: 'null', path } : this.fail(nameOf(path), `${op} needs a value`);
      }
      case 'like':
      case 'ilike':
        return { op, path, value: this.pattern(path, op, given) };
      case 'startsWith':
      case 'contains': {
        const literal = typeof given === 'string' ? given.replace(/[\\%_]/g, '\\$&') : given;
        return { op: 'like', path, value: `${op === 'contains' ? '%' : ''}${this.pattern(path, op, literal)}%` };
      }
      default:
        return this.fail(nameOf(path), `has the unknown comparison ${op}${suggest(op, OPERATORS)}`);
    }
  }

  private pattern(path: PropertyPath, op: string, given: unknown): string {
    if (this.shapeAt(path).type !== 'string' || typeof given !== 'string')
      return this.fail(nameOf(path), `${op} compares text with text`);
    if (given.replace(/\\./gs, '').endsWith('\\')) this.fail(nameOf(path), 'the pattern ends with a lone backslash');
    return this.stored(
      [{ ...path.at(-1)!, kind: 'scalar', type: 'string', values: undefined, custom: undefined }],
      given,
    ) as string;
  }

  private stored(path: PropertyPath, given: unknown): unknown {
    // A value that is too long or too fine to be stored can still be compared.
    const shape = { ...this.shapeAt(path), length: undefined, precision: undefined };
    const value = isReference(given) ? (given.id ?? this.fail(nameOf(path), 'is an object without a key')) : given;
    try {
      return valueConverter(shape.type === 'decimal' ? this.widened(shape, value) : shape)(value, this.reading);
    } catch (error) {
      if (!(error instanceof Misfit)) throw error;
      return this.fail(nameOf(path), `${showValue(value)} ${error.message}`);
    }
  }

  private widened(shape: ScalarShape, value: unknown): ScalarShape {
    const exact = valueConverter({ ...shape, scale: undefined })(value, this.reading) as string | null;
    return (exact?.split('.')[1]?.length ?? 0) > (shape.scale ?? Infinity) ? { ...shape, scale: undefined } : shape;
  }

  private shapeAt(path: PropertyPath): ScalarShape {
    const last = path.at(-1)!;
    if (last.kind === 'reference') return this.lookup(last.target).id;
    if (last.kind === 'scalar' && last.type !== 'json') return last;
    return this.fail(nameOf(path), 'is not a single value, so it cannot be compared or sorted by');
  }

  private list(name: string, given: unknown): unknown[] {
    return Array.isArray(given) ? given : this.fail(name, `expected a list, found ${showValue(given)}`);
  }

  private fail(property: string, message: string): never {
    throw new ValidationError(`query on ${this.entity.name}`, [{ property, message }]);
  }
}

function findProperty(properties: readonly Property[], name: string): Property | undefined {
  return (
    properties.find((each) => each.name === name) ?? properties.find((each) => looseName(each.name) === looseName(name))
  );
}

function nameOf(path: PropertyPath): string {
  return path.map(({ name }) => name).join('.');
}
