import fs from 'node:fs';
import { simpleClassName } from '../../base/classes';
import { ConfigError, DataError } from '../../base/errors';
import { suggest } from '../../base/suggest';
import { decodeEditedXml } from '../../xml/decode';
import { parseXml } from '../../xml/parse';
import type { XmlNode } from '../../xml/tree';
import { DEFAULT } from '../factory';
import type { FactoryPlan, MasterPlan, Setting } from './plan';

const BUILT_IN_MASTERS: Record<string, Record<string, string>> = {
  HibernateDaoMaster: { store: 'sql' },
  FileDaoMaster: { store: 'files', dataSuffix: '.data' },
  XmlRepositoryDaoMaster: { store: 'repository' },
  MemoryDaoMaster: { store: 'memory' },
};

/** The strategies that a file DAO may name: they are what the file store does anyway. */
const STRATEGIES: Record<string, RegExp> = {
  keyGenerator: /^(?:Long|Int|Integer)KeyGenerator$/,
  filenameStrategy: /^DefaultFilenameStrategy$/,
  storageStrategy: /^XmlStorageStrategy$/,
};

/** Reads `dao-config.xml`. */
export function readXmlConfig(file: string, shownAs: string): FactoryPlan[] {
  let root: XmlNode;
  try {
    const text = decodeEditedXml(fs.readFileSync(file), shownAs);
    root = parseXml(text, { file: shownAs, positions: true, externalDtd: 'ignore' }).documentElement!;
  } catch (error) {
    throw error instanceof DataError ? new ConfigError(error.reason, { at: error.at, cause: error }) : error;
  }
  return allow(root, [], ['DaoFactory']).elements().map(readFactory);
}

function readFactory(element: XmlNode): FactoryPlan {
  allow(element, ['class', 'name'], ['property', 'UrlTransformer', 'URLTransformer', 'DaoMaster', 'Dao']);
  const transformer = element.element('UrlTransformer') ?? element.element('URLTransformer');
  return {
    name: element.attribute('name') ?? DEFAULT,
    className: element.attribute('class'),
    properties: readSettings(element),
    urlTransformer: transformer && { className: needed(transformer, 'class'), at: transformer.position },
    masters: element.elements('DaoMaster').map(readMaster),
    entities: [],
    daos: element.elements('Dao').map(readDao),
    at: element.position,
  };
}

function readMaster(element: XmlNode): MasterPlan {
  allow(element, ['class', 'name'], ['property']);
  const className = element.attribute('class');
  const simple = simpleClassName(className ?? '');
  const builtIn = Object.hasOwn(BUILT_IN_MASTERS, simple) ? BUILT_IN_MASTERS[simple] : undefined;
  return {
    name: element.attribute('name') ?? DEFAULT,
    className: builtIn ? undefined : className,
    settings: [...Object.entries(builtIn ?? {}).map(([name, value]) => ({ name, value })), ...readSettings(element)],
    at: element.position,
  };
}

function readDao(element: XmlNode): FactoryPlan['daos'][number] {
  allow(element, ['class', 'name', 'daoMaster'], ['cache', ...Object.keys(STRATEGIES)]);
  for (const [kind, known] of Object.entries(STRATEGIES)) {
    const strategy = element.element(kind);
    if (!strategy) continue;
    const name = needed(strategy, 'class');
    if (!known.test(simpleClassName(name)))
      fail(
        strategy,
        `the ${kind} ${name} is not supported; set keys in a beforeCreate hook, and file names by dataPrefix and dataSuffix`,
      );
  }
  const cache = element.element('cache');
  if (cache && !/^(?:true|false)$/i.test(cache.text.trim())) fail(cache, 'expected true or false');
  return {
    className: needed(element, 'class'),
    name: element.attribute('name'),
    master: element.attribute('daoMaster'),
    cache: cache && cache.text.trim().toLowerCase() === 'true',
    at: element.position,
  };
}

function readSettings(parent: XmlNode): Setting[] {
  return parent.elements('property').map((property) => ({
    name: needed(allow(property, ['name', 'value'], []), 'name'),
    value: property.attribute('value') ?? property.text.trim(),
    at: property.position,
  }));
}

function allow(element: XmlNode, attributes: string[], children: string[]): XmlNode {
  for (const attribute of element.attributes()) {
    const name = attribute.localName;
    if (attribute.namespaceUri === '' && !attributes.includes(name))
      fail(attribute, `<${element.localName}> has no attribute ${name}${suggest(name, attributes)}`);
  }
  for (const child of element.elements()) {
    const name = child.localName;
    if (!children.includes(name)) fail(child, `<${element.localName}> cannot hold <${name}>${suggest(name, children)}`);
  }
  return element;
}

function needed(element: XmlNode, attribute: string): string {
  return element.attribute(attribute) ?? fail(element, `<${element.localName}> needs the attribute ${attribute}`);
}

function fail(node: XmlNode, reason: string): never {
  throw new ConfigError(reason, { at: node.position });
}
