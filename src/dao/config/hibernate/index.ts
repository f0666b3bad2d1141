import type { XmlNode } from '../../../xml/tree';
import type { EntityDefinition } from '../../entity/definition';
import type { SqlSettings } from '../../stores/sql/settings';
import type { ConfigContext, MasterSettings } from '../context';
import { readEntities } from './mappings';
import { readSettings, type Setting } from './settings';
import { fault, Notices, readRoot, requiredAttribute, unknownElement } from './source';

/** What a hibernate.cfg.xml holds. */
interface SessionFactory {
  readonly properties: XmlNode[];
  readonly mappings: XmlNode[];
}

const IDLE_ELEMENTS = ['class-cache', 'collection-cache', 'event', 'listener'];

/** The entities and database settings of a master. dbconfig.xml overrides the master, and the master hibernate.cfg.xml. */
export async function readHibernate(
  { properties, at }: MasterSettings,
  context: ConfigContext,
): Promise<{ entities: EntityDefinition[]; settings: SqlSettings }> {
  const { 'hbmconfig-file': hbmConfig, 'dbconfig-file': dbConfig, ...own } = properties;
  const notices = new Notices(context);
  const factory = hbmConfig
    ? await readSessionFactory(await context.locate(hbmConfig, at), context, notices)
    : undefined;
  const database = dbConfig ? await readDbConfig(await context.locate(dbConfig, at)) : undefined;
  const dataSource = database?.element('datasource');
  const setting = (element: XmlNode): Setting => ({
    name: requiredAttribute(element, 'name'),
    value: context.expand(element.attribute('value') ?? element.text.trim(), element.position),
    at: element.position,
    ofDataSource: element.parent === dataSource,
  });
  const all = [
    ...(factory?.properties ?? []).map(setting),
    ...Object.entries(own).map(([name, value]) => ({ name, value, at })),
    ...[...(database?.elements('property') ?? []), ...(dataSource?.elements() ?? [])].map(setting),
  ];
  const { settings, defaultSchema } = readSettings(all, {
    projectFolder: context.projectFolder,
    dataSourceClass: dataSource && (dataSource.attribute('class') ?? ''),
    notice: (message, place) => notices.say(message, place),
    idle: (name) => notices.idle(name),
  });
  const entities = await readEntities(factory?.mappings ?? [], context, notices);
  notices.flush();
  return { settings, entities: entities.map((entity) => ({ ...entity, schema: entity.schema ?? defaultSchema })) };
}

/** The entities of a hibernate.cfg.xml or of one mapping file, for a store that is no database. */
export async function readMappings(file: string, context: ConfigContext): Promise<EntityDefinition[]> {
  const notices = new Notices(context);
  const entities = await readEntities((await readSessionFactory(file, context, notices)).mappings, context, notices);
  notices.flush();
  return entities;
}

async function readSessionFactory(file: string, context: ConfigContext, notices: Notices): Promise<SessionFactory> {
  const root = await readRoot(file, 'hibernate-configuration', 'hibernate-mapping');
  if (root.localName === 'hibernate-mapping') return { properties: [], mappings: [root] };
  const factory = root.element('session-factory');
  if (!factory) throw fault(root, '<hibernate-configuration> needs a <session-factory>');
  const mappings: XmlNode[] = [];
  for (const element of factory.elements()) {
    if (element.localName === 'mapping') {
      const location = element.attribute('resource') ?? element.attribute('file');
      if (!location)
        throw fault(element, '<mapping> needs a resource or a file; annotated classes, packages and jars need a JVM');
      mappings.push(await readRoot(await context.locate(location, element.position), 'hibernate-mapping'));
    } else if (IDLE_ELEMENTS.includes(element.localName)) notices.idle(`<${element.localName}>`);
    else if (element.localName !== 'property') throw unknownElement(element, ['property', 'mapping']);
  }
  return { properties: factory.elements('property'), mappings };
}

async function readDbConfig(file: string): Promise<XmlNode> {
  const root = await readRoot(file, 'dbconfig');
  for (const element of root.descendants()) {
    const known = element.parent === root ? ['property', 'datasource'] : ['property'];
    if (!known.includes(element.localName)) throw unknownElement(element, known);
  }
  return root;
}
