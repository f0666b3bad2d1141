import type { XmlNode } from '../../../xml/tree';
import type { EntityDefinition, Property, Relation } from '../../entity/definition';
import { columnName, type MappingContext } from './members';
import { fault, flag, requiredAttribute } from './source';

/** An entity whose relations are still to be read. They may add a property to their target. */
export type Mapped = EntityDefinition & { properties: Property[]; relations: Relation[] };

const plain = (column: string): string => column.replaceAll('`', '').toLowerCase();

function inColumn(entity: Mapped, column: string): Property | undefined {
  const holders = entity.properties.filter(
    ({ kind, ...property }) => kind !== 'embedded' && kind !== 'collection' && plain(property.column) === plain(column),
  );
  return holders.find((property) => property.insertable !== false) ?? holders[0];
}

/** Reads a one-to-many or the far side of a one-to-one. */
export function readRelation(
  element: XmlNode,
  owner: Mapped,
  entities: ReadonlyMap<string, Mapped>,
  context: MappingContext,
): Relation {
  const many = element.element('one-to-many');
  const targetName = context.target(many ?? element);
  const target = entities.get(targetName);
  if (!target) throw fault(many ?? element, `${targetName} is not mapped; add its mapping file to the configuration`);
  const cascade = element.attribute('cascade') ?? element.documentElement!.attribute('default-cascade') ?? '';
  return {
    name: requiredAttribute(element, 'name'),
    target: targetName,
    by: many ? backReference(element, owner, target) : referredProperty(element, target),
    many: many !== undefined,
    cascadeDelete: /all|delete|remove/.test(cascade) || element.element('key')?.attribute('on-delete') === 'cascade',
    sort: many && sortOf(element, target),
  };
}

function referredProperty(element: XmlNode, target: Mapped): string {
  const name = element.attribute('property-ref') ?? target.id.name;
  if (target.properties.some((property) => property.name === name)) return name;
  throw fault(element.attributeNode('property-ref')!, `${target.name} has no property ${name}`);
}

/** The child's property on the key column. A child that maps none is given a reference to its owner. */
function backReference(element: XmlNode, owner: Mapped, target: Mapped): string {
  const key = element.element('key');
  if (!key) throw fault(element, `<${element.localName}> needs a <key>`);
  const column = columnName(key, 'id');
  const mapped = inColumn(target, column);
  if (mapped) {
    // With a unidirectional set, Hibernate's parent writes the column that the child only reads.
    if (mapped.insertable === false)
      target.properties[target.properties.indexOf(mapped)] = { ...mapped, insertable: true, updatable: true };
    return mapped.name;
  }
  const usual = owner.name[0].toLowerCase() + owner.name.slice(1);
  const name = target.properties.some((property) => property.name === usual) ? `${usual}_${plain(column)}` : usual;
  const constrained = key.attribute('foreign-key') !== 'none';
  target.properties.push({
    kind: 'reference',
    target: owner.name,
    name,
    column,
    required: flag(key, 'not-null'),
    constrained,
  });
  return name;
}

/** Hibernate orders by columns, and a relation by properties. */
function sortOf(element: XmlNode, target: Mapped): string | undefined {
  if (element.localName === 'map') throw fault(element, 'a <map> of entities is not supported; use a <set>');
  const index = element.element('list-index') ?? element.element('index');
  const source = index ?? element.attributeNode('order-by');
  if (!source) return undefined;
  const terms = (index ? columnName(index, 'idx') : source.value).split(',').map((term) => {
    const [, column = term, direction = ''] = /^\s*(\S+)(\s+(?:asc|desc))?\s*$/i.exec(term) ?? [];
    const property = inColumn(target, column) ?? target.properties.find(({ name }) => name === column);
    if (property) return property.name + direction;
    throw fault(
      source,
      `${target.name} has no property for the column ${column.trim()}, by which ${element.attribute('name')} is ordered; map it as a <property>`,
    );
  });
  return terms.join(', ');
}
