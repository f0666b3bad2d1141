// Rewrites a path in Camel's dialect as one of RFC 9535, which the library runs.
import { ConfigError } from '../../base/errors';
import { javaRegex } from '../../base/java-regex';
import { suggest } from '../../base/suggest';
import { literalValue } from '../simple/literal';
import { type Comparison, COMPARISONS, PATH_FUNCTIONS, type PathFunction } from './operations';

/** Stands in a path for the value of its `${...}` of that number. */
export const SLOT = /\uE000(\d+)\uE001/g;

export interface Path {
  readonly query: string;
  /** It names one place, so it gives a value and not a list. */
  readonly definite: boolean;
  readonly last?: PathFunction;
}

export type Operand =
  { readonly path: Path } | { readonly value: unknown } | { readonly template: string; readonly quoted: boolean };

/** A comparison in a filter. The query calls it as the function `test<index>`, with the operands that are paths. */
export interface Test {
  readonly left: Operand;
  readonly compare: Comparison;
  readonly right: Operand;
}

const QUOTED = /^(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")/;
const NAME = /^[^.[\]()\s=!<>&|,~'"]+/;
const OPERATOR = /^(?:[=!]==?|[<>]=?|=~|[A-Za-z]+\b)/;

const hasSlot = (text: string): boolean => text.includes('\uE000');
const unquoted = (text: string): string =>
  text
    .slice(1, -1)
    .replace(/\\(?:u([\da-f]{4})|(.))/gi, (_, code?: string, plain = '') =>
      code
        ? String.fromCharCode(parseInt(code, 16))
        : ({ n: '\n', t: '\t', r: '\r' }[plain as string] ?? (plain as string)),
    );

export class DialectReader {
  readonly tests: Test[] = [];
  #rest: string;

  constructor(text: string) {
    this.#rest = text;
  }

  read(): Path {
    const path = this.#path();
    if (this.#rest.trim() !== '') this.#fail('.name or [...]');
    return path;
  }

  #path(): Path {
    let query = this.#need(/^[$@]/, '$');
    let definite = true;
    for (;;) {
      const call = this.#take(/^\.\w+\(\s*\)/)?.replace(/\W/g, '');
      if (call !== undefined) return { query, definite, last: pathFunction(call) };
      const dots = this.#take(/^\.\.?/);
      if (dots === undefined && !this.#rest.startsWith('[')) return { query, definite };
      const selector = this.#take(/^\[\s*/) ? this.#bracketed() : this.#named();
      query += `${dots === '..' ? dots : ''}[${selector}]`;
      definite &&= dots !== '..' && /^(-?\d+|\uE000\d+\uE001|"(?:[^"\\]|\\.)*")$/.test(selector);
    }
  }

  #named(): string {
    const name = this.#need(NAME, 'a name');
    return name === '*' ? name : JSON.stringify(name);
  }

  #bracketed(): string {
    const selectors: string[] = [];
    do {
      const quoted = this.#take(QUOTED);
      if (quoted) selectors.push(JSON.stringify(unquoted(quoted)));
      else if (this.#take(/^\?/)) selectors.push(`?${this.#filter()}`);
      else selectors.push(this.#need(/^(\*|[-\d: ]+|\uE000\d+\uE001)/, 'an index, a quoted name, * or ?(...)').trim());
    } while (this.#take(/^\s*,\s*/));
    this.#need(/^\s*\]/, ']');
    return selectors.join(',');
  }

  #filter(): string {
    let filter = '';
    for (;;) {
      this.#take(/^\s+/);
      if (this.#rest === '' || this.#rest.startsWith(']')) return filter;
      filter += this.#take(/^(&&|\|\||[!()])/) ?? this.#comparison();
    }
  }

  #comparison(): string {
    const left = this.#operand();
    this.#take(/^\s+/);
    const name = this.#take(OPERATOR)?.toLowerCase();
    if (name === undefined)
      return 'path' in left && !left.path.last ? left.path.query : this.#fail('an operator such as ==');
    const compare = COMPARISONS.get(name);
    if (!compare) throw new ConfigError(`unknown operator ${name}${suggest(name, COMPARISONS.keys())}`);
    this.#take(/^\s+/);
    const right = name === '=~' ? this.#regex() : this.#operand();
    const paths = [left, right].flatMap((operand) => ('path' in operand ? [operand.path.query] : []));
    return `test${this.tests.push({ left, compare, right }) - 1}(${paths.join(',')})`;
  }

  #regex(): Operand {
    const [, source, flags] = /^\/(.*)\/(\w*)$/s.exec(
      this.#need(/^\/(?:[^/\\]|\\.)*\/\w*/, 'a regular expression such as /a.*/i'),
    )!;
    if (hasSlot(source)) throw new ConfigError('a regular expression in a path cannot come from a message');
    return { value: javaRegex((flags ? `(?${flags})` : '') + source, { whole: true }) };
  }

  #operand(): Operand {
    if (/^[$@]/.test(this.#rest)) return { path: this.#path() };
    if (this.#take(/^\[\s*/)) return { value: this.#list() };
    const quoted = this.#take(QUOTED);
    const text = quoted
      ? unquoted(quoted)
      : this.#need(/^(true|false|null|-?\d+(\.\d+)?|\uE000\d+\uE001)/, 'a path, a number or text in quotes');
    if (hasSlot(text)) return { template: text, quoted: quoted !== undefined };
    return { value: quoted ? text : literalValue(text) };
  }

  #list(): unknown[] {
    const items: unknown[] = [];
    while (!this.#take(/^\s*\]/)) {
      const item = this.#operand();
      items.push('value' in item ? item.value : this.#fail('only numbers and quoted text in a list'));
      this.#take(/^\s*,\s*/);
    }
    return items;
  }

  #take(pattern: RegExp): string | undefined {
    const found = pattern.exec(this.#rest)?.[0];
    if (found !== undefined) this.#rest = this.#rest.slice(found.length);
    return found;
  }

  #need(pattern: RegExp, what: string): string {
    return this.#take(pattern) ?? this.#fail(what);
  }

  #fail(expected: string): never {
    const place = this.#rest === '' ? 'at the end' : `at "${this.#rest.replace(SLOT, '$${...}')}"`;
    throw new ConfigError(`expected ${expected} ${place} of the JSONPath`);
  }
}

function pathFunction(name: string): PathFunction {
  const found = PATH_FUNCTIONS.get(name);
  if (!found) throw new ConfigError(`unknown function ${name}()${suggest(name, PATH_FUNCTIONS.keys())}`);
  return found;
}

/** A path may leave out its `$.`, and an easy predicate `a.b < 1` means `$.a[?(@.b < 1)]`. */
export function withRoot(text: string, allowEasyPredicate: boolean): string {
  if (text.startsWith('$')) return text;
  const [, owner, condition] = /^(?:(\S+)\.)?([^\s.]+ +(?:[=!<>~]+|n?in|size|empty|contains) .*)$/s.exec(text) ?? [];
  if (allowEasyPredicate && condition) return `$${owner ? `.${owner}` : ''}[?(@.${condition})]`;
  return /^[.[]/.test(text) ? `$${text}` : `$.${text}`;
}
