import fs from 'node:fs';
import { decodeTextLeniently } from '../../base/charset';
import { DataError, GuanacoError } from '../../base/errors';
import type { Statement } from '../../dao/stores/sql/connection';
import type { DatabaseKind } from '../../dao/stores/sql/settings';
import { onlyReads } from '../../dao/stores/sql/sql-text';
import type { Exchange } from '../../engine/message/exchange';
import type { Context } from '../../engine/plugin/context';
import type { Expression } from '../../engine/plugin/contracts';
import { parseQuery, type Parameter, type QueryPart, type QuerySyntax } from './parse-query';
import { bareValue, bindable, fieldsOf, itemsOf, namedValue } from './values';

export interface QueryOptions extends Omit<QuerySyntax, 'allowExpressions'> {
  readonly separator: string;
}

/** SQL with parameters, which gives a bound statement for each message. */
export class Query {
  readonly reads: boolean;
  readonly parameters: readonly Parameter[];
  readonly #expressions = new Map<Parameter, Expression>();
  readonly #kind: DatabaseKind;

  private constructor(
    private readonly parts: readonly QueryPart[],
    private readonly options: QueryOptions,
  ) {
    this.#kind = options.kind;
    this.parameters = parts.filter((part) => typeof part !== 'string');
    this.reads = onlyReads(parts.map((part) => (typeof part === 'string' ? part : '?')).join(''), options.kind);
  }

  /** From a route's own text, which may name a file. */
  static async compile(written: string, options: QueryOptions, context: Context, isLiteral = false): Promise<Query> {
    const file = /^(?:classpath|file):/.test(written) ? context.resource(written) : undefined;
    const text =
      file === undefined ? written : withProperties(decodeTextLeniently(fs.readFileSync(file), { file }).text, context);
    const query = new Query(
      parseQuery(text, { ...options, allowExpressions: file !== undefined || !isLiteral }),
      options,
    );
    for (const parameter of query.parameters) {
      if ('template' in parameter)
        query.#expressions.set(parameter, await context.expression('simple', parameter.template, { trim: 'false' }));
    }
    return query;
  }

  /** From SQL that a message brought. Nothing in it is evaluated. */
  static fromMessage(text: string, options: QueryOptions): Query {
    try {
      return new Query(parseQuery(text, { ...options, allowExpressions: false }), options);
    } catch (cause) {
      throw cause instanceof GuanacoError ? new DataError(cause.reason, { cause }) : cause;
    }
  }

  /** `source` gives the positional values, and the first choice for the named ones. */
  async bind(exchange: Exchange, source: unknown): Promise<Statement & { values: unknown[] }> {
    const fields = fieldsOf(source);
    const positional = this.#positional(exchange, source);
    const values: unknown[] = [];
    let text = '';
    for (const part of this.parts) {
      if (typeof part === 'string') {
        text += part;
        continue;
      }
      const value = part.kind === 'position' ? positional.shift() : await this.#valueOf(part, fields, exchange);
      const items = part.isList ? listItems(value, exchange) : [value];
      for (const item of items) values.push(this.#bound(part, item, exchange));
      text += items.length > 0 ? items.map(() => '?').join(', ') : this.#emptyList(text);
    }
    return { text: text.replace(/[\s;]+$/, ''), values, reads: this.reads };
  }

  #valueOf(part: Parameter, fields: ReadonlyMap<string, unknown> | undefined, exchange: Exchange): unknown {
    return part.kind === 'name' ? namedValue(part.name, fields, exchange) : this.#expressions.get(part)!(exchange);
  }

  #bound({ kind }: Parameter, value: unknown, exchange: Exchange): unknown {
    if (kind === 'text') return exchange.reader.text(value ?? '', exchange.charset);
    const bound = bindable(value, exchange, this.#kind);
    return kind === 'bare' ? bareValue(bound) : bound;
  }

  /** `in (NULL)` matches nothing, as it should. But so would `not in (NULL)`, which should match everything. */
  #emptyList(before: string): string {
    if (!/\bnot\s+in\s*\(\s*$/i.test(before)) return 'NULL';
    if (this.#kind !== 'postgres') return `SELECT NULL${this.#kind === 'mysql' ? ' FROM DUAL' : ''} WHERE 1 = 0`;
    throw new DataError('the list for NOT IN is empty; on PostgreSQL write <> ALL(:#name), which takes an empty list');
  }

  #positional(exchange: Exchange, source: unknown): unknown[] {
    const wanted = this.parameters.filter(({ kind }) => kind === 'position').length;
    if (wanted === 0) return [];
    const items = itemsOf(source, this.options.separator, exchange);
    if (items.length === wanted) return [...items];
    if (wanted === 1 && !Array.isArray(source)) return [source];
    throw new DataError(`the SQL has ${wanted} parameters, but the message gives ${items.length} values`, {
      javaClass: 'java.sql.SQLException',
    });
  }
}

function listItems(value: unknown, exchange: Exchange): unknown[] {
  return value === '' ? [] : itemsOf(value, ',', exchange);
}

function withProperties(text: string, context: Context): string {
  return text.replace(/\{\{([\w.-]+)\}\}/g, (whole, key: string) => context.property(key) ?? whole);
}
