import { ConfigError } from '../../base/errors';
import { escapeRegex } from '../../base/escapes';
import type { DatabaseKind } from '../../dao/stores/sql/settings';
import { codeOf, scanSql } from '../../dao/stores/sql/sql-text';
import { EXPRESSION_START } from '../../model/simple-text';
import { isListPlace, isTextPlace, isValuePlace } from './value-places';

/** One bound value, or with `isList` several. */
export type Parameter = { readonly isList?: boolean } & (
  | { readonly kind: 'position' }
  | { readonly kind: 'name'; readonly name: string }
  /** `text` stood in quotes and `bare` did not; `value` was written `:#${...}`. */
  | { readonly kind: 'value' | 'text' | 'bare'; readonly template: string }
);

export type QueryPart = string | Parameter;

export interface QuerySyntax {
  readonly kind: DatabaseKind;
  /** What stands for `?`, which a URI cannot hold. */
  readonly placeholder: string;
  readonly allowNamed: boolean;
  /** False for SQL that a message brought, in which `${...}` is only text. */
  readonly allowExpressions: boolean;
}

/** While the SQL is scanned, each `${...}` is one of these, because it may hold quotes of its own. */
const SHIELDED = /\uE000(\d+)\uE001/g;

/** Cuts a query into SQL and parameters. No value ever becomes part of the SQL. */
export function parseQuery(query: string, syntax: QuerySyntax): QueryPart[] {
  const expressions: string[] = [];
  const sql = syntax.allowExpressions ? shield(query, expressions) : query;
  const restore = (text: string): string =>
    expressions.length === 0 ? text : text.replace(SHIELDED, (_, index: string) => expressions[Number(index)]);
  const around = (start: number, end: number): [string, string] => [
    codeOf(sql.slice(0, start), syntax.kind),
    codeOf(sql.slice(end), syntax.kind),
  ];
  const parts: QueryPart[] = [];
  let offset = 0;
  for (const { kind, source } of scanSql(sql, syntax.kind)) {
    const start = offset;
    offset += source.length;
    if (kind === 'code') {
      parts.push(...codeParts(source, syntax, restore, (from, to) => around(start + from, start + to)));
    } else if (kind === 'comment') {
      parts.push(/^\/\*[+!]/.test(source) ? restore(source) : ' ');
    } else if (restore(source) === source) {
      parts.push(source);
    } else if (kind === 'text' && /^'[^\\]*'$/.test(source) && isTextPlace(around(start, offset)[0])) {
      parts.push({ kind: 'text', template: restore(source.slice(1, -1).replaceAll("''", "'")) });
    } else throw notAValue(restore(source));
  }
  checkStatement(codeOf(sql, syntax.kind), parts);
  return parts;
}

function shield(query: string, expressions: string[]): string {
  let shielded = '';
  let rest = query;
  for (let opening; (opening = EXPRESSION_START.exec(rest));) {
    let end = opening.index + opening[0].length;
    for (let depth = 1; depth > 0; end++) {
      if (end === rest.length)
        throw new ConfigError(`${rest.slice(opening.index, opening.index + 40)} lacks its closing }`);
      depth += rest[end] === '{' ? 1 : rest[end] === '}' ? -1 : 0;
    }
    shielded += `${rest.slice(0, opening.index)}\uE000${expressions.push(rest.slice(opening.index, end)) - 1}\uE001`;
    rest = rest.slice(end);
  }
  return shielded + rest;
}

function codeParts(
  code: string,
  { placeholder, allowNamed }: QuerySyntax,
  restore: (text: string) => string,
  around: (from: number, to: number) => [string, string],
): QueryPart[] {
  const mark = `(?:${escapeRegex(placeholder)}|\\?)`;
  const named = `:${mark}(?<list>in:)?(?:(?<value>\uE000\\d+\uE001)|(?<name>[\\p{L}\\d_]+))|`;
  const pattern = new RegExp(`\\?\\?|${allowNamed ? named : ''}(?<bare>\uE000\\d+\uE001)|(?<position>${mark})`, 'gu');
  const parts: QueryPart[] = [];
  let end = 0;
  for (const { 0: source, index, groups } of code.matchAll(pattern)) {
    const { list, value, name, bare, position } = groups as Record<string, string | undefined>;
    parts.push(code.slice(end, index));
    end = index + source.length;
    if (name) parts.push({ kind: 'name', name, isList: list !== undefined });
    else if (value) parts.push({ kind: 'value', template: restore(value), isList: list !== undefined });
    else if (position) parts.push({ kind: 'position' });
    else if (!bare) parts.push(source);
    else if (isValuePlace(...around(index, end)))
      parts.push({ kind: 'bare', template: restore(bare), isList: isListPlace(...around(index, end)) });
    else throw notAValue(restore(bare));
  }
  return [...parts, code.slice(end)];
}

function notAValue(text: string): ConfigError {
  return new ConfigError(
    `${text} would be spliced into the SQL, and only values can be bound; write :#\${...} if it is a value, or else choose among fixed statements with choice`,
  );
}

function checkStatement(code: string, parts: readonly QueryPart[]): void {
  if (code.trim() === '') throw new ConfigError('there is no SQL to run');
  if (/^\s*(?:begin|start\s+transaction|commit|end|rollback|abort|xa|prepare\s+transaction)\b/i.test(code)) {
    throw new ConfigError('a statement cannot begin or end a transaction; use transacted and rollback in the route');
  }
  if (/;\s*[^\s;]/.test(code) && !/^\s*create\b[^;]*\b(?:trigger|procedure|function)\b/i.test(code)) {
    throw new ConfigError('the SQL holds several statements; give each an endpoint of its own');
  }
  const kinds = new Set(parts.map((part) => typeof part !== 'string' && part.kind));
  if (kinds.has('position') && kinds.has('name')) {
    throw new ConfigError(
      'the SQL has both named and positional parameters; name them all, or set placeholder if # is an operator here',
    );
  }
}
