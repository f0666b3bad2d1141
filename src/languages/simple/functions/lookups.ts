import os from 'node:os';
import path from 'node:path';
import { ConfigError, DataError } from '../../../base/errors';
import { suggest } from '../../../base/suggest';
import { asText, describeValue } from '../../../engine/message/convert';
import type { Expression } from '../../../engine/plugin/contracts';
import { MissingError } from '../../../model/problems';
import { hasExpression } from '../../../model/simple-text';
import { combined, fixed, isFixed, mapped } from '../closures';
import type { Compiler, FunctionFamily } from '../compiler';
import { hasMember } from '../navigation/own-members';
import { navigate } from '../navigation/path';
import { cut, outline } from '../scan';

type Lookup = (text: string, compiler: Compiler) => Promise<Expression>;

const SYSTEM_PROPERTIES = new Map<string, () => string>([
  ['user.dir', () => process.cwd()],
  ['user.home', () => os.homedir()],
  ['user.name', () => os.userInfo().username],
  ['java.io.tmpdir', () => os.tmpdir()],
  ['os.name', () => os.type()],
  ['line.separator', () => os.EOL],
  ['file.separator', () => path.sep],
  ['path.separator', () => path.delimiter],
]);

const JAVA_CONSTANTS = new Map<string, unknown>([
  ['Integer.MAX_VALUE', 2 ** 31 - 1],
  ['Integer.MIN_VALUE', -(2 ** 31)],
  ['Long.MAX_VALUE', 2n ** 63n - 1n],
  ['Long.MIN_VALUE', -(2n ** 63n)],
  ['Boolean.TRUE', true],
  ['Boolean.FALSE', false],
  ['Math.PI', Math.PI],
  ['ExchangePattern.InOnly', 'InOnly'],
  ['ExchangePattern.InOut', 'InOut'],
  ['Exchange.CONTENT_TYPE', 'Content-Type'],
  ['Exchange.CONTENT_LENGTH', 'Content-Length'],
  ['Exchange.CONTENT_ENCODING', 'Content-Encoding'],
]);

/** The constants of Camel's `Exchange` whose value follows from their name: `FILE_NAME` is `CamelFileName`. */
const CAMEL_CONSTANT =
  /^Exchange\.((?:FILE|HTTP|SPLIT|LOOP|BATCH|TIMER|AGGREGATED|REDELIVERY|CHARSET|EXCEPTION|FAILURE)_[A-Z_]+)$/;

function byName(read: (name: string, compiler: Compiler) => unknown): Lookup {
  return async (text, compiler) =>
    mapped(await compiler.template(text), (name, exchange) => read(asText(name, exchange), compiler) ?? null);
}

const environment = byName(
  (name) =>
    [name, name.toUpperCase().replace(/[-.]/g, '_')]
      .filter((key) => Object.hasOwn(process.env, key))
      .map((key) => process.env[key])[0],
);

const properties: Lookup = async (text, compiler) => {
  const { context } = compiler;
  const [keyText, fallbackText] = cut(text, ':', 2);
  const key = await compiler.template(keyText);
  const fallback = fallbackText === undefined ? fixed(undefined) : await compiler.template(fallbackText);
  const advice = 'is not set; add it to application.properties, or give a default as in ${properties:key:default}';
  if (isFixed(key)) {
    const value = context.property(String(key.fixed));
    if (value === undefined && fallbackText === undefined) throw new MissingError(`the property ${keyText} ${advice}`);
    return value === undefined ? fallback : () => value;
  }
  return combined([key, fallback], ([name, otherwise], exchange) => {
    const value = context.property(asText(name, exchange)) ?? otherwise;
    if (value === undefined)
      throw new DataError(`the property ${describeValue(name)} ${advice}`, {
        javaClass: 'java.lang.IllegalArgumentException',
      });
    return value;
  });
};

/** A name from a message can choose among the beans that are defined, but cannot name a class to load. */
const ref: Lookup = async (text, compiler) => {
  const { context } = compiler;
  if (hasExpression(text))
    return byName((id) => (context.beanIds().includes(id) ? context.bean(id) : null))(text, compiler);
  const bean = await context.bean(text);
  return () => bean;
};

/** The first method is bound like any bean's; the rest of the path goes on from its answer. */
const bean: Lookup = async (text, compiler) => {
  const blanked = outline(text);
  const call = /^(?:(?:type:)?(?:[a-z_]\w*\.)+(?=[A-Z]))?[^.?:]*(?:(?:\?method=|::|\.)[^.?[]+)?/.exec(blanked)![0];
  const end = compiler.context.beanIds().includes(text) ? text.length : call.length;
  if (hasExpression(text.slice(0, end).split('(')[0]))
    throw new ConfigError('the name of a bean or method cannot come from a message');
  return navigate(await compiler.context.expression('method', text.slice(0, end)), text.slice(end), compiler);
};

const type: Lookup = async (text, { context }) => {
  const short = text.split('.').slice(-2).join('.');
  const camel = CAMEL_CONSTANT.exec(short)?.[1];
  if (camel) return fixed(`Camel_${camel.toLowerCase()}`.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase()));
  if (JAVA_CONSTANTS.has(short)) return fixed(JAVA_CONSTANTS.get(short));
  const [, className, field] = /^(.+)\.(\w+)$/.exec(text) ?? [];
  if (field === undefined || hasExpression(text)) throw new ConfigError('write type:Class.FIELD');
  const owner = (await context.findClass(className)) as Record<string, unknown> | undefined;
  if (!owner) throw new MissingError(`the class ${className} was not found; put a module of that name into beans/`);
  if (!hasMember(owner, field))
    throw new ConfigError(`${className} has no field ${field}${suggest(field, Object.keys(owner))}`);
  return () => owner[field];
};

const LOOKUPS: Readonly<Record<string, Lookup>> = {
  properties,
  propertiesExist: async (text, compiler) =>
    mapped(
      await compiler.template(text.replace(/^!/, '')),
      (key, exchange) => (compiler.context.property(asText(key, exchange)) === undefined) === text.startsWith('!'),
    ),
  sys: byName((name, { context }) => context.property(name) ?? SYSTEM_PROPERTIES.get(name)?.()),
  env: environment,
  sysenv: environment,
  ref,
  bean,
  type,
};

export const LOOKUP_FUNCTIONS = Object.keys(LOOKUPS);

/** What lies outside the message: properties, the environment and beans. */
export const lookupFunctions: FunctionFamily = (text, compiler) => {
  const [, name, rest] = /^(\w+)[.:](.+)$/s.exec(text) ?? [];
  return Object.hasOwn(LOOKUPS, name) ? LOOKUPS[name](rest, compiler) : undefined;
};
