import { DataError } from '../../base/errors';
import type { Exchange } from '../../engine/message/exchange';
import type { Context } from '../../engine/plugin/context';
import type { Expression, Predicate } from '../../engine/plugin/contracts';
import { TreeBuilder } from '../../xml/tree';
import { compileXPath, toBoolean, type XPathValue } from '../../xpath';
import { compileSource } from '../source';
import { documentIn } from '../xml-input';
import { CAMEL_PREFIXES, messageFunctions, messageVariable } from './message-access';
import { resultConverter } from './results';
import type { XPathLanguageOptions } from './index';

async function evaluator(
  { expression, source }: XPathLanguageOptions,
  context: Context,
): Promise<(exchange: Exchange) => XPathValue> {
  const namespaces = { ...CAMEL_PREFIXES, ...context.namespaces };
  const compiled = compileXPath(expression, { namespaces, functions: await messageFunctions(expression, context) });
  const read = compileSource(source, context);
  const noDocument = new TreeBuilder().finish();
  return (exchange) => {
    const input = read(exchange);
    if (compiled.readsDocument && (input === null || input === undefined)) {
      throw new DataError(`the XPath ${expression.trim()} has no document to read: ${source ?? 'the body'} is not set`);
    }
    return compiled.evaluate(compiled.readsDocument ? documentIn(exchange, input) : noDocument, {
      host: exchange,
      variable: (local, uri) => messageVariable(exchange, local, uri, context),
    });
  };
}

export async function xpathExpression(options: XPathLanguageOptions, context: Context): Promise<Expression> {
  const convert = resultConverter(options);
  const evaluate = await evaluator(options, context);
  return (exchange) => convert(evaluate(exchange));
}

export async function xpathPredicate(options: XPathLanguageOptions, context: Context): Promise<Predicate> {
  const evaluate = await evaluator(options, context);
  return (exchange) => toBoolean(evaluate(exchange));
}
