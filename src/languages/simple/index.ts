import { ConfigError } from '../../base/errors';
import { maskSecrets } from '../../base/secrets';
import type { Context } from '../../engine/plugin/context';
import { defineLanguage } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { mapped, resultType, withResultType } from '../result-type';
import type { Compiler } from './compiler';
import { compilePredicate } from './predicate';
import { SyntaxFault } from './scan';
import { compileTemplate, compileValue } from './template';

const LONGEST_EXCERPT = 60;

function compilerFor(context: Context): Compiler {
  const compiler: Compiler = {
    context,
    template: (text) => compileTemplate(text, compiler),
    predicate: (text) => compilePredicate(text, compiler),
    value: (text) => compileValue(text, compiler),
  };
  return compiler;
}

/** Adds to a fault where in the expression it lies. */
async function placed<T>(text: string, compiling: Promise<T>): Promise<T> {
  try {
    return await compiling;
  } catch (error) {
    if (!(error instanceof SyntaxFault)) throw error;
    const { fragment, reason } = error;
    if (fragment === '') throw new ConfigError(`at the end of the expression: ${reason}`);
    const excerpt = maskSecrets(fragment).split('\n')[0].slice(0, LONGEST_EXCERPT);
    const index = text.endsWith(fragment) ? text.length - fragment.length : text.indexOf(fragment);
    throw new ConfigError(
      `at ${index < 0 ? excerpt : `character ${index + 1} of the expression, ${excerpt}`}: ${reason}`,
    );
  }
}

export const simple = defineLanguage({
  name: 'simple',
  doc: "Camel's Simple language: text with functions such as `${header.id}`, or a condition such as `${body.total} > 100`.",
  options: {
    expression: option.text('The template or condition.').default(''),
    resultType,
    trimResult: option.boolean('Trims a value that is text.').default(false),
    pretty: option.refused('write ${pretty(...)}', false),
    nested: option.refused('message content is never evaluated as an expression', false),
  },
  async create({ expression, resultType, trimResult }, context) {
    const compiler = compilerFor(context);
    const isCondition = /^(java\.lang\.)?boolean$/i.test(resultType ?? '');
    const value = await placed(
      expression,
      isCondition ? compiler.predicate(expression) : compiler.template(expression),
    );
    const trimmed = trimResult
      ? mapped(value, (result) => (typeof result === 'string' ? result.trim() : result))
      : value;
    return withResultType(trimmed, resultType, context);
  },
  createPredicate: ({ expression }, context) => placed(expression, compilerFor(context).predicate(expression)),
});
