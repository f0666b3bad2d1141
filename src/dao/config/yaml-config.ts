import fs from 'node:fs';
import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit, type YAMLMap } from 'yaml';
import { decodeEditedText } from '../../base/charset';
import { ConfigError, DataError } from '../../base/errors';
import type { Position } from '../../base/position';
import type { CustomType } from '../entity/definition';
import { definitionFromSpec, ENTITY_OPTIONS } from '../entity/from-spec';
import { SpecPart } from '../entity/spec-part';
import { DEFAULT } from '../factory';
import type { Host } from '../host';
import { STORE_SETTINGS } from '../stores/make-store';
import { configContext, requireClass } from './locations';
import type { FactoryPlan, MasterPlan, Setting } from './plan';

const MASTER_KEYS = ['store', ...new Set(Object.values(STORE_SETTINGS).flat())];
const FACTORY_KEYS = ['entities', 'daos', 'types', 'masters', 'class', 'properties', ...MASTER_KEYS];

/** Reads `dao-config.yaml`. Its top level is the factory `default`, with the settings of the master `default`. */
export async function readYamlConfig(file: string, shownAs: string, host: Host): Promise<FactoryPlan[]> {
  const root = parse(readText(file, shownAs), shownAs).allow([...FACTORY_KEYS, 'factories']);
  const plans = FACTORY_KEYS.some((key) => root.has(key)) ? [await readFactory(DEFAULT, root, host)] : [];
  for (const factory of root.part('factories', {}).parts())
    plans.push(await readFactory(factory.name, factory.allow(FACTORY_KEYS), host));
  return plans;
}

function readText(file: string, shownAs: string): string {
  try {
    return decodeEditedText(fs.readFileSync(file), shownAs).replace(/\r\n?/g, '\n');
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    throw new ConfigError(error.reason, {
      at: { file: shownAs },
      cause: error,
    });
  }
}

function parse(text: string, file: string): SpecPart {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, merge: true, logLevel: 'error' });
  const at = (offset: number): Position => {
    const { line, col } = lineCounter.linePos(offset);
    return { file, line, column: col };
  };
  const [error] = document.errors;
  if (error) throw new ConfigError(error.message, { at: at(error.pos[0]) });
  // A password such as 007, or a default such as 0.10, must keep its digits.
  visit(document, {
    Map: (_key, map) => joinDecimals(map),
    Scalar(_key, node) {
      if (typeof node.value === 'number' && String(node.value) !== node.source) node.value = node.source;
    },
  });
  const locate = (path: readonly string[]): Position => {
    let [node, offset]: [unknown, number] = [document.contents, 0];
    for (const step of path) {
      const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step) : undefined;
      node = isSeq(node) ? node.items[Number(step)] : pair?.value;
      const marked = pair?.key ?? node;
      if (isNode(marked) && marked.range) offset = marked.range[0];
    }
    return at(offset);
  };
  return new SpecPart(document.toJS() ?? {}, '', [], locate);
}

/** Inside `{ }`, YAML cuts `decimal(8,2)` at its comma. */
function joinDecimals(map: YAMLMap): void {
  map.items = map.items.filter(({ key }, index) => {
    const before = map.items[index - 1]?.value;
    if (!isScalar(key) || !isScalar(before)) return true;
    const whole = `${String(before.value)},${String(key.value)}`;
    if (!/^decimal\(\d+,\d+\)$/.test(whole)) return true;
    before.value = whole;
    return false;
  });
}

async function readFactory(name: string, factory: SpecPart, host: Host): Promise<FactoryPlan> {
  const own = factory.parts().filter((part) => MASTER_KEYS.includes(part.name));
  const masters = factory.part('masters', {}).parts().map(readMaster);
  if (own.length > 0) masters.unshift({ name: DEFAULT, settings: own.map(readSetting), at: own[0].at });
  const types = await readTypes(factory.part('types', {}), host);
  return {
    name,
    className: factory.text('class'),
    properties: factory.part('properties', {}).parts().map(readSetting),
    masters,
    entities: factory
      .part('entities', {})
      .parts()
      .map((entity) => readEntity(entity, types)),
    daos: factory.part('daos', []).items().map(readDao),
    at: factory.part('class').at,
  };
}

function readSetting(part: SpecPart): Setting {
  const { name, value = '', at } = part;
  if (typeof value === 'object') part.fail('expected one value; put a value that starts with { in quotes');
  return { name, value: (value as string | number | boolean).toString(), at };
}

function readMaster(master: SpecPart): MasterPlan {
  const parts = master.value === undefined ? [] : master.parts();
  const className = parts.find(({ name }) => name === 'class')?.asText();
  return {
    name: master.name,
    className,
    settings: parts.filter(({ name }) => name !== 'class').map(readSetting),
    at: master.at,
  };
}

async function readTypes(types: SpecPart, host: Host): Promise<Map<string, CustomType>> {
  const found = new Map<string, CustomType>();
  for (const part of types.parts()) {
    await requireClass(part.asText(), host, part.at);
    found.set(
      part.name,
      (await configContext(host).customType(part.asText())) ?? part.fail('needs storedAs, toStored and fromStored'),
    );
  }
  return found;
}

/** An entity is its properties, or has them under `properties` beside its options. */
function readEntity(entity: SpecPart, customTypes: Map<string, CustomType>): FactoryPlan['entities'][number] {
  const short = !entity.has('properties');
  const locate = (path: readonly string[]): Position | undefined =>
    entity.locate?.([...entity.path, ...path.slice(short ? 1 : 0)]);
  const {
    properties,
    master = DEFAULT,
    ...options
  } = short
    ? { properties: entity.value }
    : (entity.allow(['properties', 'master', ...ENTITY_OPTIONS]).value as Record<string, unknown>);
  return {
    definition: definitionFromSpec(entity.name, properties, options, { locate, customTypes }),
    master: String(master),
  };
}

function readDao(dao: SpecPart): FactoryPlan['daos'][number] {
  if (!dao.isMap) return { className: dao.asText(), at: dao.at };
  dao.allow(['class', 'name', 'master', 'cache']);
  return {
    className: dao.part('class').asText(),
    name: dao.text('name'),
    master: dao.text('master'),
    cache: dao.flag('cache'),
    at: dao.at,
  };
}
