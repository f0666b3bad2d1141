import { andThen, isPromise } from '../../../base/awaitable';
import { ConfigError, DataError } from '../../../base/errors';
import { javaRegex } from '../../../base/java-regex';
import type { Exchange } from '../../../engine/message/exchange';
import type { Expression } from '../../../engine/plugin/contracts';
import { hasExpression } from '../../../model/simple-text';
import { combined, inOrder, isFixed, isNull, mapped } from '../closures';
import type { Compiler } from '../compiler';
import { argumentsOf, insideQuotes, outline } from '../scan';
import { compileMember, itemOf } from './members';
import { isHidden } from './own-members';

interface Step {
  readonly text: string;
  /** It is written after `?`, so it gives null for null. */
  readonly nullSafe: boolean;
  apply(self: unknown, exchange: Exchange): unknown;
}

/** In an outline: `.name`, `.name(...)` or `[...]`, each with or without `?`. */
const STEP = /^(?:\??\.?\[(_*)\]|\??\.([^.?[\]()\s]+)(\(_*\))?)/;
const NO_VALUES: readonly unknown[] = [];
const TAKES_REGEX = /^(replaceAll|replaceFirst|matches)$/;

async function keyStep(written: string, optional: boolean, compiler: Compiler): Promise<Step['apply']> {
  const key = await compiler.template(insideQuotes(written.trim()) ?? written);
  if (isFixed(key)) return (self, exchange) => itemOf(self, key.fixed, optional, exchange);
  return (self, exchange) => mapped(key, (value) => itemOf(self, value, optional, exchange))(exchange);
}

async function memberStep(
  name: string,
  list: string | undefined,
  optional: boolean,
  compiler: Compiler,
): Promise<Step['apply']> {
  if (hasExpression(name)) {
    if (list !== undefined) throw new ConfigError("a method's name cannot come from a message");
    return keyStep(name, optional, compiler);
  }
  if (isHidden(name)) throw new ConfigError(`${name} cannot be reached; for an entry of that name write [${name}]`);
  const member = compileMember(name, { called: list !== undefined, optional });
  const operands = await inOrder(argumentsOf(list ?? ''), (text) => compiler.value(text));
  if (operands.length === 0) return (self, exchange) => member(self, NO_VALUES, exchange);
  if (TAKES_REGEX.test(name) && isFixed(operands[0]) && typeof operands[0].fixed === 'string')
    javaRegex(operands[0].fixed);
  const values = combined(operands, (all) => all);
  return (self, exchange) => andThen(values(exchange), (all) => member(self, all, exchange));
}

async function compileSteps(path: string, compiler: Compiler): Promise<Step[]> {
  const steps: Step[] = [];
  const blanked = outline(path);
  for (let at = 0; at < path.length;) {
    const [whole, key, name, list] = (STEP.exec(blanked.slice(at)) ?? []) as (string | undefined)[];
    if (whole === undefined)
      throw new ConfigError(
        `expected .name, .method(...) or [key] at "${path.slice(at)}"${/^\s/.test(path.slice(at)) ? '; operators stand outside the ${...}' : ''}`,
      );
    const text = path.slice(at, (at += whole.length));
    const [nullSafe, optional] = [text[0] === '?', path[at] === '?'];
    const nameEnd = text.length - (list?.length ?? 0);
    const apply =
      key !== undefined
        ? await keyStep(text.slice(-key.length - 1, -1), nullSafe || optional, compiler)
        : await memberStep(
            text.slice(nameEnd - name!.length, nameEnd),
            list && text.slice(nameEnd + 1, -1),
            optional,
            compiler,
          );
    steps.push({ text, nullSafe, apply });
  }
  return steps;
}

/** Compiles the path after a function, such as `.lines[0]?.price`. As on Camel, a root that is null gives null. */
export async function navigate(root: Expression, path: string, compiler: Compiler): Promise<Expression> {
  if (path === '') return root;
  const steps = await compileSteps(path, compiler);
  const follow = (start: unknown, exchange: Exchange, from = 0): unknown => {
    let value = start;
    for (let index = from; index < steps.length; index++) {
      if (isNull(value)) return index === 0 || steps[index].nullSafe ? null : nullBefore(steps, index);
      value = steps[index].apply(value, exchange);
      if (isPromise(value)) return value.then((settled) => follow(settled, exchange, index + 1));
    }
    return value ?? null;
  };
  return mapped(root, follow);
}

function nullBefore(steps: readonly Step[], index: number): never {
  const [before, { text }] = [steps[index - 1].text, steps[index]];
  throw new DataError(`${before} is null, so ${text} cannot be read; write ${before}?${text} if that may happen`, {
    javaClass: 'org.apache.camel.language.bean.RuntimeBeanExpressionException',
  });
}
