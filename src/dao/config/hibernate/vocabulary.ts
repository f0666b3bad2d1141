import { suggest } from '../../../base/suggest';
import type { XmlNode } from '../../../xml/tree';
import { fault, unknownElement, type Notices } from './source';

const COLUMN = 'column length precision scale not-null unique unique-key index';
const MEMBERS = 'property many-to-one one-to-one component set bag list array primitive-array map';
const COLLECTION = [
  'name table inverse cascade order-by',
  'key index list-index map-key element composite-element one-to-many many-to-many',
] as const;

/** For each element of a mapping: the attributes and the children that are read. */
const READ: Record<string, readonly [attributes: string, children?: string]> = {
  'hibernate-mapping': ['package schema default-cascade', 'class typedef'],
  typedef: ['name class', 'param'],
  param: ['name'],
  class: ['name entity-name table schema', `id version timestamp natural-id properties ${MEMBERS}`],
  id: ['name type column length', 'column type generator'],
  generator: ['class', 'param'],
  version: ['name type column', 'column'],
  timestamp: ['name column'],
  'natural-id': ['', MEMBERS],
  properties: ['name unique', MEMBERS],
  property: [`name type insert update generated ${COLUMN}`, 'column type'],
  column: ['name length precision scale not-null unique unique-key index sql-type'],
  type: ['name', 'param'],
  component: ['name class insert update', MEMBERS],
  'many-to-one': [`name class entity-name insert update foreign-key not-found ${COLUMN}`, 'column'],
  'one-to-one': ['name class entity-name property-ref constrained cascade foreign-key'],
  set: COLLECTION,
  bag: COLLECTION,
  list: COLLECTION,
  array: COLLECTION,
  'primitive-array': COLLECTION,
  map: COLLECTION,
  key: ['column not-null on-delete foreign-key', 'column'],
  index: ['column type length', 'column'],
  'list-index': ['column', 'column'],
  'map-key': ['column type length', 'column type'],
  element: [`type ${COLUMN}`, 'column type'],
  'composite-element': ['class', 'property many-to-one nested-composite-element'],
  'nested-composite-element': ['name class', 'property many-to-one nested-composite-element'],
  'one-to-many': ['class entity-name'],
  'many-to-many': ['class entity-name column unique foreign-key not-found', 'column'],
};

const words = (text = ''): string[] => text.split(/\s+/).filter(Boolean);

/** They tune Hibernate's loading, caching and reflection, or decorate the tables that it creates. */
const IDLE_ATTRIBUTES = new Set(
  words(`lazy default-lazy fetch outer-join batch-size access default-access proxy dynamic-update dynamic-insert
    select-before-update polymorphism auto-import unsaved-value optimistic-lock mutable node embed-xml rowid catalog
    cascade sort collection-type element-class abstract default check source generated not-found order-by unique update`),
);
const IDLE_ELEMENTS = new Set(
  words(
    'meta cache comment tuplizer import query sql-query resultset synchronize parent fetch-profile database-object filter-def filter',
  ),
);

const INHERITANCE = 'entities do not inherit; map each class on its own';
const CUSTOM_SQL = 'statements are generated; map a view, or use a sql: endpoint';
const ONE_KEY = 'a key is one column; give the table an id column, and make the others a <natural-id>';
/** Passing over one of these would read or write other rows than Hibernate does. */
const REFUSED = new Map(
  Object.entries({
    'subclass joined-subclass union-subclass discriminator discriminator-value': INHERITANCE,
    'composite-id composite-index composite-map-key': ONE_KEY,
    'formula subselect loader sql-insert sql-update sql-delete sql-delete-all persister read write': CUSTOM_SQL,
    where: 'give the DAO a default filter instead',
    join: 'map the other table as an entity, with a <one-to-one>',
    'any many-to-any': 'a reference has one target; use a <many-to-one> for each',
    'dynamic-component': 'use <component>',
    idbag: 'use <bag>, or map the table as an entity',
    'map-key-many-to-many index-many-to-many': 'the keys of a map are plain values',
    'property-ref': "a reference holds its target's id; map the column as a <property>",
  }).flatMap(([names, remedy]) => words(names).map((name) => [name, remedy] as const)),
);

/** Makes sure that everything in a mapping is read, noted as having no effect, or refused. */
export function checkVocabulary(element: XmlNode, notices: Notices): void {
  const [attributes, children] = [words(READ[element.localName][0]), words(READ[element.localName][1])];
  for (const attribute of element.attributes()) {
    const name = attribute.localName;
    if (attributes.includes(name) || attribute.namespaceUri !== '' || (name === 'base' && attribute.value === '0'))
      continue;
    if (REFUSED.has(name))
      throw fault(attribute, `${name} on <${element.localName}> is not supported: ${REFUSED.get(name)}`);
    if (!IDLE_ATTRIBUTES.has(name))
      throw fault(attribute, `<${element.localName}> has no attribute ${name}${suggest(name, attributes)}`);
    notices.idle(`${name} on <${element.localName}>`);
  }
  for (const child of element.elements()) {
    const name = child.localName;
    if (children.includes(name)) checkVocabulary(child, notices);
    else if (REFUSED.has(name)) throw fault(child, `<${name}> is not supported: ${REFUSED.get(name)}`);
    else if (IDLE_ELEMENTS.has(name)) notices.idle(`<${name}>`);
    else throw unknownElement(child, children);
  }
}
