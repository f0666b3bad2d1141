import { ConfigError, DataError } from '../../../base/errors';
import { converterFor } from '../../../engine/message/convert';
import type { Expression } from '../../../engine/plugin/contracts';
import { hasExpression } from '../../../model/simple-text';
import { combined, inOrder, isFixed, mapped } from '../closures';
import type { Compiler, FunctionFamily } from '../compiler';
import { Call, type CallSite } from '../navigation/method';
import { navigate } from '../navigation/path';
import { argumentsOf, insideQuotes, outline } from '../scan';
import { COLLECTION_FUNCTIONS } from './collections';
import type { Signature } from './signature';
import { TEXT_FUNCTIONS } from './text';

/** A function whose arguments are not plain values. It is given the text between its brackets. */
type Form = (list: string, compiler: Compiler) => Promise<Expression>;

function checkCount(name: string, usage: string, count: number): void {
  const names = usage === '' ? [] : usage.split(', ');
  const least = names.filter((word) => !word.endsWith('?')).length;
  if (usage !== '...' && (count < least || count > names.length))
    throw new ConfigError(
      `write ${name}(${usage})${usage.includes('?') ? ', where ? marks what may be left out' : ''}`,
    );
}

function inLanguage(language: string, options: Readonly<Record<string, string>> = {}): Form {
  return (list, { context }) => {
    const [, source, text] = /^(?:((?:header|exchangeProperty|property|variable):[^,]+),)?(.*)$/s.exec(list.trim())!;
    if (hasExpression(text)) throw new ConfigError(`the text of ${language}(...) cannot come from a message`);
    return context.expression(language, text.trim(), source ? { ...options, source } : options);
  };
}

const FORMS: Readonly<Record<string, Form>> = {
  xpath: inLanguage('xpath', { resultType: 'String' }),
  jsonpath: inLanguage('jsonpath'),
  jq: inLanguage('jq'),
  async iif(list, compiler) {
    const texts = argumentsOf(list);
    checkCount('iif', 'condition, then, else', texts.length);
    const holds = await compiler.predicate(texts[0]);
    const [yes, no] = await inOrder(texts.slice(1), (text) => compiler.value(text));
    return mapped(holds, (value, exchange) => (value ? yes : no)(exchange));
  },
  not: async (list, compiler) => mapped(await compiler.predicate(list || '${body}'), (value) => !value),
  async convertTo(list, compiler) {
    const texts = argumentsOf(list);
    checkCount('convertTo', 'input?, type', texts.length);
    const type = texts.pop()!;
    return mapped(
      await compiler.value(texts[0] ?? '${body}'),
      await converterFor(insideQuotes(type) ?? type, compiler.context),
    );
  },
};

const SIGNATURES = { ...TEXT_FUNCTIONS, ...COLLECTION_FUNCTIONS };

export const CALL_FUNCTIONS = [...Object.keys(FORMS), ...Object.keys(SIGNATURES)];

async function compileSignature(
  name: string,
  signature: Signature,
  list: string,
  compiler: Compiler,
): Promise<Expression> {
  const texts = argumentsOf(list);
  checkCount(name, signature.usage, texts.length);
  const operands = await inOrder(texts, (text) => compiler.value(text));
  const site: CallSite = { name };
  try {
    const known = operands.map((operand) => (isFixed(operand) ? operand.fixed : undefined));
    signature.check?.(new Call(site, known, compiler.context.createExchange()));
  } catch (error) {
    throw error instanceof DataError ? new ConfigError(error.reason) : error;
  }
  return combined(operands, (values, exchange) => signature.apply(new Call(site, values, exchange)) ?? null);
}

/** `name(...)` with a path after it. The brackets may be left out where there is no argument. */
export const callFunctions: FunctionFamily = async (text, compiler) => {
  const [whole, name, brackets] = /^(\w*)(\(_*\))?/.exec(outline(text))!;
  if (!CALL_FUNCTIONS.includes(name)) return undefined;
  if (text[whole.length] === '(') throw new ConfigError('the ( is not closed');
  const list = brackets ? text.slice(name.length + 1, whole.length - 1) : '';
  const root = Object.hasOwn(FORMS, name)
    ? await FORMS[name](list, compiler)
    : await compileSignature(name, SIGNATURES[name], list, compiler);
  return navigate(root, text.slice(whole.length), compiler);
};
