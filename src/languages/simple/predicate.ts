import { ConfigError } from '../../base/errors';
import { nearest } from '../../base/suggest';
import { truth } from '../../engine/message/truth';
import type { Expression, Predicate } from '../../engine/plugin/contracts';
import { combined, decoded, fixed, isFixed, mapped } from './closures';
import type { Compiler } from './compiler';
import { literal } from './literal';
import { OPERATORS } from './operators';
import { opening, stringEnd, SyntaxFault } from './scan';
import { functionAt } from './template';

const LOGICAL = /^(&&|\|\||and|or)(?=\s|$)/;
const OPERATOR = /^(not\s+)?((?:starts|ends)\s+with|[!=<>~]+(?![a-z])|!?[A-Za-z]+|\S+)/;
const SLIPS = new Map(
  Object.entries({
    '=': '==',
    '===': '==',
    eq: '==',
    equals: '==',
    '<>': '!=',
    '!==': '!=',
    '=>': '>=',
    '=<': '<=',
    matches: 'regex',
  }),
);

/** Reads `operand [operator operand]`, joined by `&&` and `||`. As on Camel, these bind alike, from left to right. */
class PredicateReader {
  #rest: string;

  constructor(
    text: string,
    private readonly compiler: Compiler,
  ) {
    this.#rest = text.trim();
  }

  async read(): Promise<Predicate> {
    let predicate = await this.#comparison();
    while (this.#rest !== '') {
      const word = LOGICAL.exec(this.#rest)?.[0];
      if (word === undefined) throw this.#fault('expected && or ||, with spaces around it');
      this.#skip(word.length);
      predicate = joined(predicate, word === '||' || word === 'or', await this.#comparison());
    }
    return predicate;
  }

  async #comparison(): Promise<Predicate> {
    const left = await this.#operand();
    if (this.#rest === '' || LOGICAL.test(this.#rest))
      return mapped(left, (value, exchange) => truth(decoded(value, exchange)));
    const place = this.#rest;
    const [written, not, word] = OPERATOR.exec(place)!;
    const name = (not ? '!' : '') + word.replace(/\s+with$/, 'With');
    const operator = OPERATORS.get(name);
    if (!operator) {
      const likely = SLIPS.get(name) ?? (name.length > 2 ? nearest(name, OPERATORS.keys()) : undefined);
      throw this.#fault(
        `unknown operator ${written}; ${likely ? `did you mean ${likely}?` : 'expected one such as ==, >, contains, regex or in'}`,
      );
    }
    this.#skip(written.length);
    const right = await this.#operand(/^!?(is|range)$/.test(name));
    if (/^[<>]/.test(name) && isFixed(right) && typeof right.fixed === 'string' && /^-?\d+\.\d+$/.test(right.fixed))
      this.compiler.context.warn(
        `text is compared with '${right.fixed}' letter by letter; leave out the quotes to compare numbers`,
      );
    try {
      const test = operator(right);
      if (isFixed(right)) return mapped(left, (value, exchange) => test(value, right.fixed, exchange));
      return combined([left, right], ([a, b], exchange) => test(a, b, exchange));
    } catch (error) {
      throw error instanceof ConfigError ? new SyntaxFault(error.reason, place) : error;
    }
  }

  async #operand(mayBeBare = false): Promise<Expression> {
    const text = this.#rest;
    if (opening(text, 0)) {
      const { expression, end } = await functionAt(text, 0, this.compiler);
      this.#skip(end);
      return expression;
    }
    if (/^['"]/.test(text)) {
      const end = stringEnd(text, 0);
      this.#skip(end);
      return this.compiler.template(text.slice(1, end - 1));
    }
    const word = /^\S*/.exec(text)![0];
    const value = literal(word) ?? (mayBeBare && word !== '' ? fixed(word) : undefined);
    if (!value) throw this.#fault(notAnOperand(word));
    this.#skip(word.length);
    return value;
  }

  #skip(length: number): void {
    this.#rest = this.#rest.slice(length).trimStart();
  }

  #fault(reason: string): SyntaxFault {
    return new SyntaxFault(reason, this.#rest);
  }
}

function notAnOperand(word: string): string {
  if (word === '') return 'a value is missing';
  if (word.startsWith('(')) return 'conditions have no brackets; && and || apply from left to right';
  if (word.startsWith('!')) return 'there is no ! before a value; compare it with false, or use ${not(...)}';
  return `${word} is not a value; write '${word}' for text or \${${word}} for a function`;
}

/** `decisive` is the answer of the left side that makes the right side needless. */
function joined(left: Predicate, decisive: boolean, right: Predicate): Predicate {
  return mapped(left, (value, exchange) => (value === decisive ? decisive : right(exchange))) as Predicate;
}

export function compilePredicate(text: string, compiler: Compiler): Promise<Predicate> {
  return new PredicateReader(text, compiler).read();
}
