import { ConfigError } from '../../base/errors';
import { suggest } from '../../base/suggest';
import type { XmlNode } from '../../xml/tree';
import { analyse, requireNodes } from '../../xpath/analyse';
import { ExpressionError } from '../../xpath/errors';
import {
  type Environment,
  type Expression,
  literal,
  usesOf,
  type Variable,
  type XPathFunction,
} from '../../xpath/expression';
import { calling, CORE_FUNCTIONS, unknownFunction } from '../../xpath/functions';
import { parseExpression } from '../../xpath/parser';
import { Fragment, toNodes, type Value } from '../../xpath/runtime/values';
import type { Name, Syntax } from '../../xpath/syntax';
import { failing, findFunction, functionNames } from '../functions/library';
import { fault, isForwardsCompatible, isGuarded, located, versionAt } from '../parse/elements';
import { splitValueTemplate } from '../parse/value-template';
import { USE_SAXON } from '../parse/vocabulary';
import type { Warnings } from '../parse/warnings';
import type { Pattern, Region } from './model';
import { analysePattern } from './patterns';
import type { Symbols } from './symbols';

interface Local {
  readonly key: string;
  readonly variable: Variable;
  readonly outer: Local | undefined;
}

const NODES_OR_ROOT = calling(
  (value: Value) => (value instanceof Fragment ? [value.root] : toNodes(value)),
  ['any'],
  'nodes',
);

const JAVA = /^(?:java:|xalan:\/\/|http:\/\/xml\.apache\.org\/(?:xalan\/(?:xsltc\/)?|xslt\/)java)/;

/** A place in a declaration, with the variables that are visible there. It reads the expressions in attributes. */
export class Context {
  /** @param owner Names the declaration in run-time errors. */
  constructor(
    readonly symbols: Symbols,
    private readonly owner: string,
    readonly region: Region = symbols.newRegion(),
    private readonly locals: Local | undefined = undefined,
  ) {}

  get warnings(): Warnings {
    return this.symbols.warnings;
  }

  withVariable(key: string, variable: Variable): Context {
    return new Context(this.symbols, this.owner, this.region, { key, variable, outer: this.locals });
  }

  withNewFocus(): Context {
    return new Context(this.symbols, this.owner, this.symbols.newRegion(), this.locals);
  }

  site(node: XmlNode): number {
    return this.symbols.sites.push({ node, owner: this.owner }) - 1;
  }

  expression(attribute: XmlNode, text: string = attribute.value): Expression {
    const expression = located(attribute, () => {
      try {
        return analyse(parse(attribute, text), this.environment(attribute));
      } catch (error) {
        if (!(error instanceof ExpressionError)) throw error;
        return { kind: 'call', callee: this.putOff(attribute, error), args: [], type: 'any', uses: 0 } as const;
      }
    });
    this.region.uses |= expression.uses;
    return expression;
  }

  /** @param takesFragment As in the JDK, `xsl:for-each` takes a result tree fragment for its root node. */
  nodeSet(attribute: XmlNode, takesFragment = false): Expression {
    const select = this.expression(attribute);
    if (takesFragment && (select.type === 'any' || select.type === 'text')) {
      return { kind: 'call', callee: NODES_OR_ROOT, args: [select], type: 'nodes', uses: select.uses };
    }
    return located(attribute, () => requireNodes(select, `<${attribute.parent!.qualifiedName}>`));
  }

  /** An attribute value template as an expression, which is a literal if the value is fixed. */
  valueTemplate(attribute: XmlNode): Expression {
    const parts = located(attribute, () => splitValueTemplate(attribute.value));
    if (parts.length === 1) return literal(parts[0]);
    const args = parts.flatMap((part, i) => {
      if (i % 2 === 1) return this.expression(attribute, part);
      return part === '' ? [] : literal(part);
    });
    return { kind: 'call', callee: CORE_FUNCTIONS.get('concat')!, args, type: 'string', uses: usesOf(args) };
  }

  optionalTemplate(element: XmlNode, name: string, fallback: string): Expression {
    const attribute = element.attributeNode(name);
    return attribute ? this.valueTemplate(attribute) : literal(fallback);
  }

  patterns(attribute: XmlNode): Pattern[] {
    return located(attribute, () => {
      try {
        return analysePattern(attribute.value, parse(attribute, attribute.value), this.environment(attribute));
      } catch (error) {
        throw error instanceof ExpressionError ? refusal(attribute, error) : error;
      }
    });
  }

  private environment(attribute: XmlNode): Environment {
    return { variable: (name) => this.variable(name), function: (name) => this.function(name, attribute) };
  }

  private variable({ key, written }: Name): Variable {
    const visible: string[] = [];
    for (let local = this.locals; local; local = local.outer) {
      if (local.key === key) return local.variable;
      visible.push(local.key);
    }
    const { globals } = this.symbols;
    const global = globals.get(key);
    if (global) return global();
    throw new ConfigError(`there is no variable $${written} here${suggest(key, [...visible, ...globals.keys()])}`);
  }

  private function(name: Name, attribute: XmlNode): XPathFunction {
    const found = findFunction(name, { symbols: this.symbols, attribute });
    if (found) return found;
    const error = unknownFunction(name, functionNames(name.uri, this.symbols));
    if (name.uri === '' || error.later) return this.putOff(attribute, error);
    // The standard makes an unknown extension function an error only when it is called.
    const reason = `${error.reason}; register it as an extension function of ${name.uri}`;
    if (!isGuarded(attribute.parent!)) {
      if (JAVA.test(name.uri)) throw new ConfigError(`Java cannot be called: ${reason}`);
      this.warnings.add(attribute, reason);
    }
    return failing(reason);
  }

  /** Forwards-compatible mode reports a faulty expression only if it is evaluated. Otherwise it is refused now. */
  private putOff(attribute: XmlNode, error: ExpressionError): XPathFunction {
    const element = attribute.parent!;
    const guarded = isGuarded(element);
    const excused = isLater(attribute, error) ? guarded : isForwardsCompatible(element);
    if (!excused) throw refusal(attribute, error);
    if (!guarded) this.warnings.add(attribute, error.reason);
    return failing(error.reason);
  }
}

function parse(attribute: XmlNode, text: string): Syntax {
  return parseExpression(text, (prefix) => attribute.scope.lookup(prefix));
}

function isLater(attribute: XmlNode, error: ExpressionError): boolean {
  return error.later || [2, 3].includes(versionAt(attribute.parent!));
}

function refusal(attribute: XmlNode, error: ExpressionError): ConfigError {
  return fault(
    attribute,
    isLater(attribute, error) ? `${error.reason}; for XSLT 2 or 3, ${USE_SAXON}` : error.reason,
    error,
  );
}
