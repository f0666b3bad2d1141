import { ConfigError } from '../base/errors';
import { suggest } from '../base/suggest';
import { expandedName } from '../xml/tree';
import { syntaxError, type Token, tokenize } from './lexer';
import { ANY_DEPTH, AXES, type Axis, type Name, type NodeTest, type Operator, type Step, type Syntax } from './syntax';

/** The namespace of a prefix, if it is declared. */
export type PrefixResolver = (prefix: string) => string | undefined;

const LEVELS: Operator[][] = [['or'], ['and'], ['=', '!='], ['<', '<=', '>', '>='], ['+', '-'], ['*', 'div', 'mod']];
const PRECEDENCE = new Map<string, number>(LEVELS.flatMap((level, index) => level.map((name) => [name, index])));
const NODE_TYPES = new Set(['node', 'text', 'comment', 'processing-instruction']);
const STEP_SYMBOLS = new Set(['.', '..', '@', '*']);

export function parseExpression(expression: string, resolve: PrefixResolver): Syntax {
  return new Parser(expression, resolve).whole();
}

class Parser {
  private readonly tokens: Token[];
  private index = 0;

  constructor(
    private readonly source: string,
    private readonly resolve: PrefixResolver,
  ) {
    this.tokens = tokenize(source);
  }

  whole(): Syntax {
    const expression = this.expression();
    if (this.token.kind !== 'end') this.expected('an operator or the end');
    return expression;
  }

  private expression(weakest = 0): Syntax {
    let left = this.unary();
    for (;;) {
      const operator = this.token.text as Operator;
      const level = PRECEDENCE.get(operator);
      if (level === undefined || level < weakest) return left;
      this.index++;
      left = { kind: 'binary', operator, left, right: this.expression(level + 1) };
    }
  }

  private unary(): Syntax {
    if (this.take('-')) return { kind: 'negate', operand: this.unary() };
    const parts = [this.path()];
    while (this.take('|')) parts.push(this.path());
    return parts.length === 1 ? parts[0] : { kind: 'union', parts };
  }

  private path(): Syntax {
    if (this.token.text === '/' && !this.startsStep(1)) {
      this.index++;
      return { kind: 'root' };
    }
    if (this.startsStep(0)) return { kind: 'path', start: { kind: 'context' }, steps: this.steps([this.step()]) };
    const start: Syntax = this.token.text === '/' || this.token.text === '//' ? { kind: 'root' } : this.filter();
    const steps = this.steps([]);
    return steps.length === 0 ? start : { kind: 'path', start, steps };
  }

  private startsStep(ahead: number): boolean {
    const { kind, text } = this.tokens[this.index + ahead];
    if (kind !== 'name') return STEP_SYMBOLS.has(text);
    return this.tokens[this.index + ahead + 1].text !== '(' || NODE_TYPES.has(text);
  }

  private steps(steps: Step[]): Step[] {
    for (;;) {
      if (this.take('//')) steps.push(ANY_DEPTH);
      else if (!this.take('/')) return steps;
      steps.push(this.step());
    }
  }

  private step(): Step {
    if (this.take('.')) return { axis: 'self', test: { kind: 'node' }, predicates: [] };
    if (this.take('..')) return { axis: 'parent', test: { kind: 'node' }, predicates: [] };
    return { axis: this.axis(), test: this.nodeTest(), predicates: this.predicates() };
  }

  private axis(): Axis {
    if (this.take('@')) return 'attribute';
    const { kind, text, offset } = this.token;
    if (kind !== 'name' || this.tokens[this.index + 1].text !== '::') return 'child';
    const axis = AXES.find((name) => name === text);
    if (!axis) throw syntaxError(this.source, offset, `unknown axis ${text}${suggest(text, AXES)}`);
    this.index += 2;
    return axis;
  }

  private nodeTest(): NodeTest {
    if (this.take('*')) return { kind: 'any' };
    if (this.token.kind !== 'name' || !this.startsStep(0)) this.expected('a name or a node test');
    const { text } = this.tokens[this.index++];
    if (text.endsWith(':*')) return { kind: 'namespace', uri: this.namespaceOf(text.slice(0, -2)) };
    if (!this.take('(')) return { kind: 'name', key: this.resolveName(text).key };
    const test: NodeTest =
      text === 'processing-instruction'
        ? { kind: 'instruction', target: this.takeString() }
        : { kind: text as 'node' | 'text' | 'comment' };
    this.require(')');
    return test;
  }

  private predicates(): Syntax[] {
    const predicates: Syntax[] = [];
    while (this.take('[')) {
      predicates.push(this.expression());
      this.require(']');
    }
    return predicates;
  }

  private filter(): Syntax {
    if (this.take('(')) {
      const base = this.expression();
      this.require(')');
      return { kind: 'filter', base, predicates: this.predicates() };
    }
    const base = this.primary();
    const predicates = this.predicates();
    return predicates.length === 0 ? base : { kind: 'filter', base, predicates };
  }

  private primary(): Syntax {
    if (this.take('$')) return { kind: 'variable', name: this.name('the name of a variable') };
    if (this.token.kind === 'number') return { kind: 'literal', value: Number(this.tokens[this.index++].text) };
    const value = this.takeString();
    if (value !== undefined) return { kind: 'literal', value };
    const name = this.name('an expression');
    const args: Syntax[] = [];
    this.require('(');
    if (!this.take(')')) {
      do args.push(this.expression());
      while (this.take(','));
      this.require(')');
    }
    return { kind: 'call', name, args };
  }

  private name(what: string): Name {
    if (this.token.kind !== 'name' || this.token.text.endsWith('*')) this.expected(what);
    return this.resolveName(this.tokens[this.index++].text);
  }

  private resolveName(written: string): Name {
    const colon = written.indexOf(':');
    const uri = colon < 0 ? '' : this.namespaceOf(written.slice(0, colon));
    const local = written.slice(colon + 1);
    return { uri, local, key: expandedName(uri, local), written };
  }

  private namespaceOf(prefix: string): string {
    const uri = this.resolve(prefix);
    if (uri === undefined) throw new ConfigError(`the prefix ${prefix} in "${this.source}" is not declared`);
    return uri;
  }

  private get token(): Token {
    return this.tokens[this.index];
  }

  private take(symbol: string): boolean {
    if (this.token.text !== symbol) return false;
    this.index++;
    return true;
  }

  private takeString(): string | undefined {
    return this.token.kind === 'string' ? this.tokens[this.index++].text.slice(1, -1) : undefined;
  }

  private require(symbol: string): void {
    if (!this.take(symbol)) this.expected(`"${symbol}"`);
  }

  private expected(what: string): never {
    const { kind, text, offset } = this.token;
    throw syntaxError(this.source, offset, `expected ${what} but found ${kind === 'end' ? 'the end' : `"${text}"`}`);
  }
}
