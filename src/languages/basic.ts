import { andThen } from '../base/awaitable';
import { ConfigError } from '../base/errors';
import { bindMethod } from '../engine/beans/binding';
import { beanCallOptions, calledBean } from '../engine/beans/call-options';
import { variableReader } from '../engine/message/variables';
import type { Context } from '../engine/plugin/context';
import type { Expression } from '../engine/plugin/contracts';
import { defineLanguage } from '../engine/plugin/definitions';
import { option } from '../engine/plugin/options';
import { resultType, withResultType } from './result-type';

export const constant = defineLanguage({
  name: 'constant',
  doc: 'Text as it stands. Only `{{placeholders}}` are filled in.',
  options: { expression: option.text('The text.').default(''), resultType },
  async create({ expression, resultType }, context) {
    const value = await withResultType(() => expression, resultType, context);
    // A constant that does not fit its type is refused now, not with the first message.
    if (resultType !== undefined) await value(context.createExchange());
    return value;
  },
});

export const header = defineLanguage({
  name: 'header',
  doc: 'The value of a header, or failing that of the exchange property of the same name.',
  options: { expression: option.text('Its name, in any letter case.').required(), resultType },
  create: ({ expression, resultType }, context) =>
    withResultType((exchange) => exchange.header(expression) ?? null, resultType, context),
});

export const exchangeProperty = defineLanguage({
  name: 'exchangeProperty',
  doc: 'The value of an exchange property.',
  options: { expression: option.text('Its name.').required(), resultType },
  create: ({ expression, resultType }, context) =>
    withResultType((exchange) => exchange.properties.get(expression) ?? null, resultType, context),
});

export const variable = defineLanguage({
  name: 'variable',
  doc: 'The value of a variable.',
  options: {
    expression: option.text('Its name, with `global:` or `route:` in front for a shared one.').required(),
    resultType,
  },
  create({ expression, resultType }, context) {
    const read = variableReader(context);
    return withResultType((exchange) => read(exchange, expression) ?? null, resultType, context);
  },
});

export const ref = defineLanguage({
  name: 'ref',
  doc: 'An expression that is a bean: a function of the exchange, or an object with `evaluate` or `matches`.',
  options: { expression: option.text("The bean's id.").required(), resultType },
  async create({ expression, resultType }, context) {
    const bean = (await context.bean(expression)) as
      Expression | { evaluate?: Expression; matches?: Expression } | null;
    const method = typeof bean === 'function' ? bean : (bean?.evaluate ?? bean?.matches);
    if (typeof method !== 'function')
      throw new ConfigError(
        `the bean ${expression} is no function and has no method evaluate or matches; for its value write \${ref:${expression}} in simple`,
      );
    return withResultType((exchange) => method.call(bean, exchange), resultType, context);
  },
});

export const method = defineLanguage({
  name: 'method',
  doc: "What a bean's method returns.",
  options: {
    ...beanCallOptions,
    expression: option.text('The bean and its method in one: `pricing`, `pricing.total` or `pricing?method=total`.'),
    resultType,
  },
  async create(options, context) {
    const named = options.expression ? await namedBean(options.expression, context) : undefined;
    const { bean, label } = named ?? (await calledBean(options, context));
    const { call } = await bindMethod(bean, options.method ?? named?.method, label, context);
    return withResultType((exchange) => andThen(call(exchange), (value) => value ?? null), options.resultType, context);
  },
});

/** Reads `id`, `id.method(...)`, `id::method`, `id?method=m`, and the same with `type:Class` or a class name for `id`. */
async function namedBean(text: string, context: Context): Promise<{ bean: unknown; label: string; method?: string }> {
  const whole = context.beanIds().includes(text)
    ? null
    : (/^(.*?)(?:\?method=|::)(.*)$/s.exec(text) ?? /^([^(]*)\.([a-z_][\w$]*(?:\(.*\))?)$/s.exec(text));
  const [, name = text, method] = whole ?? [];
  const isClass = !context.beanIds().includes(name) && /^type:|\.[A-Z]\w*$/.test(name);
  const bean = await context.bean(isClass ? `#type:${name.replace(/^type:/, '')}` : name);
  return { bean, label: `the bean ${name}`, method };
}
