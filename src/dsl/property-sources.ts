import { simpleClassName } from '../base/classes';
import { splitList } from '../engine/load/scalars';
import type { Problems } from '../model/problems';
import type { BeanModel, BeanValue, PropertySource } from '../model/project';
import { checkPlaceholderSetting } from './placeholder-settings';
import { entryOf, type Syntax, textIn } from './syntax';

const CONFIGURERS = [
  'PropertyPlaceholderConfigurer',
  'PropertySourcesPlaceholderConfigurer',
  'BridgePropertyPlaceholderConfigurer',
  'PropertiesComponent',
];

function located(list: string, optional: boolean, { at }: Pick<Syntax, 'at'>, encoding?: string): PropertySource[] {
  // `blueprint:` and `ref:` name sources that the file declares elsewhere, and that are read there.
  return splitList(list)
    .filter((item) => !/^(blueprint|ref):/.test(item))
    .map((item) => ({
      location: item.replace(/;optional=\w+$/, ''),
      optional: optional || item.endsWith(';optional=true'),
      encoding,
      at,
    }));
}

/** Camel's `propertyPlaceholder`, Spring's and Blueprint's `property-placeholder`, and `util:properties`. */
export function readPropertySources(node: Syntax, problems: Problems): PropertySource[] {
  for (const { name, text, at } of node.entries) checkPlaceholderSetting(name, text, at, problems);
  const optional = textIn(node, 'ignoreMissingLocation', 'ignoreResourceNotFound', 'ignoreMissingLocations') === 'true';
  const encoding = textIn(node, 'encoding', 'fileEncoding');
  const pairs = (entryOf(node, 'defaultProperties') ?? node).entries.filter(
    ({ name }) => name === 'property' || name === 'prop',
  );
  const defaults = new Map(
    pairs.map((pair) => [textIn(pair, 'name', 'key') ?? '', textIn(pair, 'value') ?? pair.text?.trim() ?? '']),
  );
  const persistentId = textIn(node, 'persistentId');
  return [
    { defaults, at: node.at },
    ...(persistentId === undefined ? [] : located(`etc/${persistentId}.cfg`, true, node)),
    ...node.entries.flatMap((entry) => {
      if (entry.name === 'location') return located(entry.text ?? '', optional, entry, encoding);
      if (entry.name !== 'propertiesLocation') return [];
      return located(textIn(entry, 'path') ?? '', optional || textIn(entry, 'optional') === 'true', entry, encoding);
    }),
  ];
}

function textsOf(value: BeanValue | undefined): string[] {
  if (value?.kind === 'list') return value.items.flatMap(textsOf);
  return value?.kind === 'text' ? [value.text] : [];
}

/** The sources of a bean that only configures placeholders; `undefined` for any other bean. */
export function configuredSources(bean: BeanModel, problems: Problems): PropertySource[] | undefined {
  if (!CONFIGURERS.includes(simpleClassName(bean.className ?? ''))) return undefined;
  for (const [name, value] of bean.properties) checkPlaceholderSetting(name, textsOf(value)[0], value.at, problems);
  const texts = (...names: string[]): string[] => names.flatMap((name) => textsOf(bean.properties.get(name)));
  const inline = bean.properties.get('properties') ?? bean.properties.get('initialProperties');
  const defaults = new Map(
    [...(inline?.kind === 'map' ? inline.entries : [])].map(([name, value]) => [name, textsOf(value).join(',')]),
  );
  const optional = texts('ignoreResourceNotFound', 'ignoreMissingLocation').includes('true');
  return [
    { defaults, at: bean.at },
    ...located(texts('location', 'locations').join(','), optional, bean, texts('fileEncoding', 'encoding')[0]),
  ];
}
