import {
  FunctionExpressionType,
  jsonpath,
  JSONPathEnvironment,
  JSONPathError,
  type JSONPathNode,
  type JSONPathNodeList,
  type JSONPathQuery,
  type JSONValue,
} from 'json-p3';
import { ConfigError, DataError } from '../../base/errors';
import { literalValue } from '../simple/literal';
import { DialectReader, type Operand, type Path, SLOT, type Test } from './dialect';

const MOST_NESTED = 1000;

/** The values of a path's `${...}`: text, or a list. */
export type Slots = readonly (string | readonly unknown[])[];

/** What a path gives: `undefined` if it names one place and that is missing. */
function outcome({ definite, last }: Path, found: unknown[]): unknown {
  if (definite) return last && found.length > 0 ? last.apply(found[0]) : found[0];
  if (!last) return found;
  return last.aggregates ? last.apply(found) : found.map((value) => last.apply(value) ?? null);
}

/** On Camel a filter tests the items of a list, but an object itself, where the RFC tests its members. */
function testObjectsThemselves(query: JSONPathQuery): JSONPathQuery {
  for (const selector of query.segments.flatMap((segment) =>
    segment.toString().startsWith('..') ? [] : segment.selectors,
  )) {
    if (!(selector instanceof jsonpath.selectors.FilterSelector)) continue;
    const resolve = selector.resolve.bind(selector);
    selector.resolve = (node: JSONPathNode) =>
      resolve(Array.isArray(node.value) ? node : new jsonpath.JSONPathNode([node.value], node.location, node.root));
  }
  return query;
}

/** A compiled path. What a message supplies is a name or a value in it, and never read as syntax. */
export class Query {
  readonly #environment = new JSONPathEnvironment({ maxRecursionDepth: MOST_NESTED });
  readonly #path: Path;
  #compiled: { text: string; query: JSONPathQuery };
  /** Those of the evaluation under way, which never waits. */
  #slots: Slots = [];

  constructor(text: string) {
    const reader = new DialectReader(text);
    this.#path = reader.read();
    reader.tests.forEach((test, index) => this.#register(test, index));
    try {
      this.#compiled = this.#compile(this.#path.query.replace(SLOT, '0'));
    } catch (cause) {
      if (!(cause instanceof JSONPathError)) throw cause;
      throw new ConfigError(`the JSONPath is not valid: ${cause.message.replace(/ \('.*$/s, '')}`, { cause });
    }
  }

  get definite(): boolean {
    return this.#path.definite;
  }

  evaluate(document: unknown, slots: Slots): unknown {
    this.#slots = slots;
    try {
      const text = slots.length === 0 ? this.#path.query : this.#filled();
      if (text !== this.#compiled.text) this.#compiled = this.#compile(text);
      return outcome(this.#path, this.#compiled.query.query(document as JSONValue).values());
    } catch (cause) {
      if (!(cause instanceof JSONPathError)) throw cause;
      throw new DataError(`the JSONPath cannot be applied: ${cause.message}`, {
        cause,
        javaClass: 'com.jayway.jsonpath.JsonPathException',
      });
    }
  }

  #compile(text: string): { text: string; query: JSONPathQuery } {
    return { text, query: testObjectsThemselves(this.#environment.compile(text)) };
  }

  #text(template: string): string {
    return template.replace(SLOT, (_, index: string) => String(this.#slots[Number(index)]));
  }

  #filled(): string {
    return this.#path.query.replace(/"(?:[^"\\]|\\.)*"|\uE000\d+\uE001/g, (token) => {
      const text = this.#text(token[0] === '"' ? (JSON.parse(token) as string) : token);
      return token[0] !== '"' && /^(0|-?[1-9]\d*)$/.test(text) ? text : JSON.stringify(text);
    });
  }

  #valueOf(operand: Operand, found: JSONPathNodeList[]): unknown {
    if ('value' in operand) return operand.value;
    if ('path' in operand) return outcome(operand.path, found.shift()!.values());
    if (operand.quoted) return this.#text(operand.template);
    const slot = this.#slots[Number(operand.template.slice(1, -1))];
    return typeof slot === 'string' ? (literalValue(slot) ?? slot) : slot;
  }

  #register({ left, compare, right }: Test, index: number): void {
    this.#environment.functionRegister.set(`test${index}`, {
      argTypes: [left, right].filter((operand) => 'path' in operand).map(() => FunctionExpressionType.NodesType),
      returnType: FunctionExpressionType.LogicalType,
      call: (...found) =>
        compare(this.#valueOf(left, found as JSONPathNodeList[]), this.#valueOf(right, found as JSONPathNodeList[])),
    });
  }
}
