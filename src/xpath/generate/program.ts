import { compileFunction } from 'node:vm';

/** A string or number as JavaScript. This and `Program.link` are the only ways for text to get into a program. */
export function quote(value: string | number): string {
  return typeof value === 'string' ? JSON.stringify(value) : `(${value})`;
}

const STRING_OR_LOCAL = /"[^"\\]*(?:\\.[^"\\]*)*"|\$\d+/g;

/**
 * The JavaScript being generated: a list of functions whose first parameter is `r`, the state of the run.
 * Every identifier is made up here; none comes from an expression or a stylesheet.
 */
export class Program {
  private readonly functions: string[] = [];
  private readonly linked = new Map<unknown, string>();
  private names = 0;
  private slots = 0;

  /** A new name for a local variable or a label. */
  local(): string {
    return `$${this.names++}`;
  }

  /** A new name for a function. */
  functionName(): string {
    return `f${this.names++}`;
  }

  /** A new place in the memory of a run. */
  slot(): string {
    return `${this.slots++}`;
  }

  /** The name under which generated code reaches a value of ours. */
  link(value: unknown): string {
    let name = this.linked.get(value);
    if (name === undefined) this.linked.set(value, (name = `c${this.linked.size}`));
    return name;
  }

  /** A call of a function of the run time. */
  call(callee: (...args: never[]) => unknown, ...args: string[]): string {
    return `${this.link(callee)}(${args.join(',')})`;
  }

  define(name: string, parameters: readonly string[], body: string): string {
    this.functions.push(`function ${name}(${['r', ...parameters].join(',')}){${body}}`);
    return name;
  }

  /** Defines a function of one node that uses no other local variable, and gives its name. */
  nodeFunction(body: (node: string) => string): string {
    const node = this.local();
    return this.define(this.functionName(), [node], body(node));
  }

  /** Generates code, and finds the local variables from outside that it uses. */
  capture(generate: () => string): { code: string; captured: string[] } {
    const firstOwn = this.names;
    const code = generate();
    const outer = code.match(STRING_OR_LOCAL)?.filter((word) => word[0] === '$' && Number(word.slice(1)) < firstOwn);
    return { code, captured: [...new Set(outer)] };
  }

  /** Makes an expression of statements that end in `return`, by moving them to a function of their own. */
  hoist(statements: () => string): string {
    const { code, captured } = this.capture(statements);
    return `${this.define(this.functionName(), captured, code)}(${['r', ...captured].join(',')})`;
  }

  /** Compiles all that was defined, and gives the value of the expression `result`. */
  build<T>(result: string): T {
    const constants = [...this.linked.values()].map((name, i) => `const ${name}=linked[${i}];`).join('');
    const source = `'use strict';${constants}\n${this.functions.join('\n')}\nreturn ${result};`;
    return (compileFunction(source, ['linked']) as (linked: unknown[]) => T)([...this.linked.keys()]);
  }
}
