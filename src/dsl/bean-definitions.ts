import { ConfigError } from '../base/errors';
import { suggest } from '../base/suggest';
import { camelCase } from '../engine/load/scalars';
import type { BeanModel, BeanValue } from '../model/project';
import { entryOf, type Syntax, textIn } from './syntax';

const ARGUMENT = ['constructorArg', 'argument'];
const MADE_AT_LOAD = 'every bean is made at load';
const WITHOUT_EFFECT: Readonly<Record<string, string>> = {
  lazyInit: MADE_AT_LOAD,
  activation: MADE_AT_LOAD,
  primary: 'of several beans of one class, name the one that is meant by its id',
};
const KNOWN = [
  ...ARGUMENT,
  ...Object.keys(WITHOUT_EFFECT),
  ...[
    'id',
    'name',
    'class',
    'type',
    'scope',
    'factoryMethod',
    'factoryBean',
    'factoryRef',
    'initMethod',
    'destroyMethod',
  ],
  ...['property', 'properties', 'constructors', 'description', 'dependsOn'],
  ...['builderClass', 'builderMethod'],
];

const elementsOf = (node: Syntax): Syntax[] =>
  node.entries.filter(({ form, name }) => form === 'element' && name !== 'description');

/** In Camel's own bean definitions, `#bean:x` and `#class:X` refer to beans. */
function camelValue(text: string, { at }: Syntax): BeanValue {
  return /^#(bean|class|type):|^#[A-Za-z][\w-]*$/.test(text)
    ? { kind: 'ref', id: text, at }
    : { kind: 'text', text, at };
}

/** The value of a `property`, an argument or a map's `entry`: in an attribute, or as the element inside. */
function valueIn(holder: Syntax): BeanValue {
  const ref = holder.entries.find(({ name, form }) => form === 'key' && ['ref', 'value-ref'].includes(name));
  if (ref) return { kind: 'ref', id: ref.text ?? '', at: holder.at };
  const attribute = holder.entries.find(({ name, form }) => form === 'key' && name === 'value');
  if (attribute) return { kind: 'text', text: attribute.text ?? '', type: textIn(holder, 'type'), at: holder.at };
  const inner = elementsOf(holder).find(({ name }) => name !== 'key');
  if (!inner) throw new ConfigError(`${holder.name} needs a value or a ref`, { at: holder.at });
  return readValue(inner);
}

/** One of Spring's and Blueprint's value elements. */
export function readValue(node: Syntax): BeanValue {
  const { at } = node;
  switch (node.name) {
    case 'value':
      return { kind: 'text', text: node.text ?? '', type: textIn(node, 'type'), at };
    case 'null':
      return { kind: 'null', at };
    case 'ref':
      return { kind: 'ref', id: textIn(node, 'bean', 'local', 'component-id') ?? '', at };
    case 'bean':
      return { kind: 'bean', bean: readBean(node), at };
    case 'list':
    case 'set':
    case 'array':
      return { kind: 'list', items: elementsOf(node).map(readValue), at };
    case 'map':
      return { kind: 'map', entries: new Map(elementsOf(node).map((entry) => [keyOf(entry), valueIn(entry)])), at };
    case 'props':
    case 'properties': {
      const text = (prop: Syntax): string => textIn(prop, 'value') ?? prop.text?.trim() ?? '';
      return {
        kind: 'map',
        entries: new Map(
          elementsOf(node).map((prop) => [keyOf(prop), { kind: 'text', text: text(prop), at: prop.at }]),
        ),
        at,
      };
    }
    default:
      throw new ConfigError(
        `${node.name} is not supported as a bean's value; use value, ref, bean, list, map, props or null`,
        { at },
      );
  }
}

function keyOf(entry: Syntax): string {
  const key = entryOf(entry, 'key');
  const text = key && (textIn(key, 'value') ?? key.text);
  if (text === undefined) throw new ConfigError(`${entry.name} needs a key`, { at: entry.at });
  return text;
}

/** Camel's own form: `<property key= value=/>` elements, or a YAML mapping, in which a list repeats its name. */
function camelEntries(holder: Syntax): Map<string, BeanValue> {
  const entries = new Map<string, BeanValue>();
  for (const entry of holder.entries) {
    const isPair = entry.form === 'element';
    const name = (isPair ? textIn(entry, 'key', 'name', 'index') : entry.name) ?? String(entries.size);
    const nested = isPair ? entryOf(entry, 'properties') : entry.entries.length > 0 ? entry : undefined;
    const { at } = entry;
    const value: BeanValue = nested
      ? { kind: 'map', entries: camelEntries(nested), at }
      : camelValue((isPair ? textIn(entry, 'value') : entry.text) ?? '', entry);
    const earlier = entries.get(name);
    entries.set(
      name,
      earlier ? { kind: 'list', items: [...(earlier.kind === 'list' ? earlier.items : [earlier]), value], at } : value,
    );
  }
  return entries;
}

function argumentsOf(node: Syntax): BeanValue[] {
  const positioned = node.entries
    .filter(({ name }) => ARGUMENT.includes(name))
    .map((argument, index) => [textIn(argument, 'index') ?? String(index), valueIn(argument)] as const);
  const listed = node.entries
    .filter(({ name }) => name === 'constructors')
    .flatMap((holder, index) =>
      holder.entries.length > 0
        ? [...camelEntries(holder)]
        : [[String(index), camelValue(holder.text ?? '', holder)] as const],
    );
  return [...positioned, ...listed].sort(([a], [b]) => Number(a) - Number(b)).map(([, value]) => value);
}

function propertiesOf(node: Syntax): Map<string, BeanValue> {
  return new Map(
    node.entries.flatMap((entry): [string, BeanValue][] => {
      if (entry.name === 'properties') return [...camelEntries(entry)];
      if (entry.name !== 'property') return [];
      const key = textIn(entry, 'key');
      return [
        key === undefined
          ? [textIn(entry, 'name') ?? '', valueIn(entry)]
          : [key, camelValue(textIn(entry, 'value') ?? '', entry)],
      ];
    }),
  );
}

/** A bean in Spring's, Blueprint's or Camel's own form. */
export function readBean(written: Syntax): BeanModel {
  const node = { ...written, entries: written.entries.map((entry) => ({ ...entry, name: camelCase(entry.name) })) };
  const unknown = node.entries.filter(({ name }) => !KNOWN.includes(name));
  if (unknown.length > 0) {
    throw new AggregateError(
      unknown.map(({ name, at }) => {
        const advice = name.startsWith('script') ? '; write the bean as a module in beans/' : suggest(name, KNOWN);
        return new ConfigError(`${name} is not supported in a bean${advice}`, { at });
      }),
    );
  }
  const builder = textIn(node, 'builderClass');
  return {
    id: textIn(node, 'id') ?? textIn(node, 'name'),
    className: (builder ?? textIn(node, 'class', 'type'))?.replace(/^#(class|type):/, ''),
    builderMethod: builder && (textIn(node, 'builderMethod') ?? 'build'),
    constructorArguments: argumentsOf(node),
    properties: propertiesOf(node),
    factoryBean: textIn(node, 'factoryBean', 'factoryRef'),
    factoryMethod: textIn(node, 'factoryMethod'),
    initMethod: textIn(node, 'initMethod'),
    destroyMethod: textIn(node, 'destroyMethod'),
    dependsOn: textIn(node, 'dependsOn')?.match(/(?:\{\{.*?\}\}|[^,;\s])+/g) ?? undefined,
    notices: Object.entries(WITHOUT_EFFECT).flatMap(([name, reason]) =>
      entryOf(node, name) ? `${name} has no effect: ${reason}` : [],
    ),
    prototype: textIn(node, 'scope') === 'prototype',
    at: node.at,
  };
}
