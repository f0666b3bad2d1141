import { ConfigError } from '../../base/errors';
import { asText, converterTo } from '../../engine/message/convert';
import { truth } from '../../engine/message/truth';
import type { Expression } from '../../engine/plugin/contracts';
import { MissingError } from '../../model/problems';
import { hasExpression } from '../../model/simple-text';
import { combined, decoded, fixed, isNull, mapped } from './closures';
import type { Compiler } from './compiler';
import { compileFunction } from './functions';
import { literal } from './literal';
import { cut, functionEnd, insideQuotes, opening, SyntaxFault, unescape } from './scan';

const toLong = converterTo('Long');
const STEP = /^(\+\+|--)(?=\s|$)/;

export async function compileValue(text: string, compiler: Compiler): Promise<Expression> {
  const quoted = insideQuotes(text);
  return quoted === undefined ? (literal(text) ?? compiler.template(text)) : compiler.template(quoted);
}

/** `a ?: b` gives `b` in place of null, false, empty text and zero. */
function orElse(first: Expression, second: Expression): Expression {
  return mapped(first, (value, exchange) => {
    const plain = decoded(value, exchange);
    return isNull(plain) || plain === false || plain === '' || plain === 0 ? second(exchange) : value;
  });
}

/** `condition ? a : b`, inside a function. Its first operand may go without `${}`. */
async function compileConditional(text: string, compiler: Compiler): Promise<Expression | undefined> {
  const wrapped = (operand: string): string =>
    hasExpression(operand.slice(0, 8)) ? operand : operand.replace(/^\S+/, '$${$&}');
  if (/^(date|properties)\b/.test(text)) return undefined;
  const [first, fallback] = cut(text, ' ?: ', 2);
  if (fallback !== undefined)
    return orElse(await compiler.template(wrapped(first)), await compiler.value(fallback.trim()));
  const [condition, branches] = cut(text, ' ? ', 2);
  const [yes, no] = branches === undefined ? [] : cut(branches, ' : ', 2);
  if (no === undefined) return undefined;
  const holds = await compiler.predicate(wrapped(condition));
  const [ifTrue, ifFalse] = [await compiler.value(yes.trim()), await compiler.value(no.trim())];
  return mapped(holds, (value, exchange) => (truth(value) ? ifTrue : ifFalse)(exchange));
}

async function compileCall(source: string, compiler: Compiler): Promise<Expression> {
  const text = source.slice(opening(source, 0), -1).trim();
  try {
    return (await compileConditional(text, compiler)) ?? (await compileFunction(text, compiler));
  } catch (error) {
    const isPlain = error instanceof ConfigError && !(error instanceof SyntaxFault || error instanceof MissingError);
    throw isPlain ? new SyntaxFault(error.reason, source) : error;
  }
}

function stepped(expression: Expression, step: bigint): Expression {
  return mapped(expression, (value, exchange) => {
    const next = toLong(BigInt(toLong(value ?? 'null', exchange) as number | bigint) + step, exchange);
    return typeof value === 'string' ? String(next) : next;
  });
}

/** Compiles the function that opens at `start`, with a `++` or `--` after it. */
export async function functionAt(
  text: string,
  start: number,
  compiler: Compiler,
): Promise<{ expression: Expression; end: number }> {
  const end = functionEnd(text, start);
  const expression = await compileCall(text.slice(start, end), compiler);
  const step = STEP.exec(text.slice(end, end + 3))?.[1];
  return step ? { expression: stepped(expression, step === '++' ? 1n : -1n), end: end + 2 } : { expression, end };
}

/** A lone function keeps its value's type. Anything else is text, to which a null adds nothing. */
export async function compileTemplate(text: string, compiler: Compiler): Promise<Expression> {
  const texts: string[] = [];
  const functions: Expression[] = [];
  let from = 0;
  for (let at = text.indexOf('$'); at >= 0; at = text.indexOf('$', Math.max(at + 1, from))) {
    if (!opening(text, at)) continue;
    const { expression, end } = await functionAt(text, at, compiler);
    if (at === 0 && text.startsWith(' ?: ', end))
      return orElse(expression, await compiler.value(text.slice(end + 4).trim()));
    texts.push(unescape(text.slice(from, at)));
    functions.push(expression);
    from = end;
  }
  const tail = unescape(text.slice(from));
  if (functions.length === 0) return fixed(tail);
  if (functions.length === 1 && texts[0] === '' && tail === '') return functions[0];
  return combined(functions, (values, exchange) => {
    let result = '';
    for (let index = 0; index < values.length; index++) result += texts[index] + asText(values[index], exchange);
    return result + tail;
  });
}
