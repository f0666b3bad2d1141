import { DataError } from '../base/errors';
import { XML_NAMESPACE, type XmlNode } from '../xml/tree';
import { analyse } from './analyse';
import { withinStack } from './errors';
import { type Environment, USES_NODE, USES_TREE } from './expression';
import { CORE_FUNCTIONS, hostFunction, unknownFunction } from './functions';
import { focusOn } from './generate/focus';
import { Generator } from './generate/generator';
import { parseExpression } from './parser';
import { fromHost, type HostFunction } from './runtime/host';
import type { Run } from './runtime/memory';
import type { NodeSet, Value } from './runtime/values';
import type { Name } from './syntax';

export { toBoolean, toNumber, toText } from './runtime/values';
export type { HostFunction, NodeSet };

export type XPathValue = string | number | boolean | NodeSet;

export interface XPathOptions {
  /** URIs by prefix. */
  readonly namespaces?: Readonly<Record<string, string>>;
  /** Finds a function beyond those of XPath 1.0. It is asked while compiling. */
  readonly functions?: (uri: string, local: string) => XPathHostFunction | undefined;
}

/** `this` is the `host` of the evaluation. Arguments are `XPathValue`s; the result may be any value, or nodes. */
export type XPathHostFunction = (this: never, ...args: never[]) => unknown;

export interface XPathContext {
  /** The value of a variable: any value, a node or an array of nodes. `undefined` is an error, `null` the empty string. */
  readonly variable?: (local: string, uri: string) => unknown;
  /** Becomes `this` in the functions of `XPathOptions`. */
  readonly host?: unknown;
}

export interface XPath {
  /** Whether the result depends on the node at all. If not, any node will do, and a body need not be parsed. */
  readonly readsDocument: boolean;
  evaluate(node: XmlNode, context?: XPathContext): XPathValue;
}

interface Evaluation extends Run {
  readonly context: XPathContext;
}

function readVariable({ context }: Evaluation, name: Name): Value {
  const value = context.variable?.(name.local, name.uri);
  if (value === undefined) throw new DataError(`the variable $${name.written} has no value`);
  return fromHost(value);
}

/** Compiles an XPath 1.0 expression. A fault in it is a `ConfigError` without a position. */
export function compileXPath(text: string, { namespaces = {}, functions }: XPathOptions = {}): XPath {
  const generator = new Generator();
  const { program } = generator;
  const environment: Environment = {
    variable: (name) => ({ type: 'any', global: true, code: program.call(readVariable, 'r', program.link(name)) }),
    function(name) {
      const core = CORE_FUNCTIONS.get(name.key);
      if (core) return core;
      const run = functions?.(name.uri, name.local);
      if (!run) throw unknownFunction(name, name.uri === '' ? CORE_FUNCTIONS.keys() : []);
      return hostFunction(run, 'r.context.host');
    },
  };
  const uris = new Map([...Object.entries(namespaces), ['xml', XML_NAMESPACE]]);

  return withinStack('the expression', () => {
    const expression = analyse(
      parseExpression(text, (prefix) => uris.get(prefix)),
      environment,
    );
    const main = program.nodeFunction((node) => `return ${generator.value(expression, focusOn(node))};`);
    const evaluate = program.build<(run: Evaluation, node: XmlNode) => XPathValue>(main);
    return {
      readsDocument: (expression.uses & (USES_NODE | USES_TREE)) !== 0,
      evaluate: (node, context = {}) => evaluate({ memory: [], context }, node),
    };
  });
}
