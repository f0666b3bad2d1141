import { isNil, SCHEMA_INSTANCE } from '../../xml/schema-instance';
import { TEXT, XML_NAMESPACE, type XmlNode } from '../../xml/tree';
import type {
  CollectionShape,
  EntityDefinition,
  EntityLookup,
  Property,
  Relation,
  Row,
  Shape,
} from '../entity/definition';
import { looseName, plural } from '../entity/names';
import { NameIndex } from './name-index';

/** Where an element's own text goes, when the element stands for an object. */
const OWN_TEXT = '#text';

type Slot = { readonly property: Property } | { readonly relation: Relation };

/** Turns XML elements into plain records. What matches no property is passed on by name, so that it is reported. */
export class XmlRecords {
  readonly #indexes = new Map<readonly Property[], NameIndex<Slot>>();

  constructor(private readonly entity: EntityLookup) {}

  record(element: XmlNode, { properties, relations }: Pick<EntityDefinition, 'properties' | 'relations'>): Row {
    const index = this.#indexOf(properties, relations);
    const record = Object.create(null) as Row;
    const put = (name: string, value: unknown): void => {
      record[name in record ? `${name} ` : name] = value;
    };
    const add = (name: string, values: unknown[]): void => {
      const list = (record[name] ??= []);
      if (Array.isArray(list)) for (const value of values) list.push(value);
      else put(name, values);
    };
    for (const attribute of dataAttributes(element)) put(attribute.localName, attribute.value);
    for (let node = element.firstChild; node !== null; node = node.next) {
      if (node.kind === TEXT && node.value.trim() !== '') put(OWN_TEXT, node.value);
      if (node.kind !== element.kind) continue;
      const slot = index.find(node.localName);
      if (!slot) put(node.localName, node.text);
      else if ('relation' in slot) add(slot.relation.name, this.#children(node, slot.relation));
      else if (slot.property.kind === 'collection' && !slot.property.key)
        add(slot.property.name, this.#members(node, slot.property));
      else {
        put(slot.property.name, this.#value(node, slot.property));
        // In <price currency="EUR">, the attribute may fill `priceCurrency`.
        if (slot.property.kind === 'scalar')
          for (const { localName, value } of dataAttributes(node)) put(`${node.localName}.${localName}`, value);
      }
    }
    return record;
  }

  #indexOf(properties: readonly Property[], relations: readonly Relation[] = []): NameIndex<Slot> {
    let index = this.#indexes.get(properties);
    if (index) return index;
    this.#indexes.set(properties, (index = new NameIndex()));
    for (const property of properties) index.add(property.name, { property });
    for (const relation of relations) index.add(relation.name, { relation });
    for (const property of properties) {
      if (property.kind !== 'embedded') index.add(property.column, { property });
      if (property.kind === 'collection') for (const name of singulars(property.name)) index.add(name, { property });
    }
    for (const relation of relations) {
      for (const name of [...singulars(relation.name), relation.target, plural(relation.target)])
        index.add(name, { relation });
    }
    return index;
  }

  #value(node: XmlNode, shape: Shape): unknown {
    if (isNil(node)) return null;
    if (shape.kind === 'collection') return shape.key ? this.#entries(node, shape) : this.#members(node, shape);
    if (shape.kind === 'embedded') return this.record(node, shape);
    const hasParts = node.element() !== undefined || (shape.kind === 'reference' && dataAttributes(node).length > 0);
    return hasParts ? this.record(node, { properties: NO_PROPERTIES }) : node.text;
  }

  #members(node: XmlNode, { element }: CollectionShape): unknown[] {
    return this.#unwrapped(node, element.kind === 'embedded' ? element : undefined).map((item) =>
      this.#value(item, element),
    );
  }

  #children(node: XmlNode, { target }: Relation): Row[] {
    const entity = this.entity(target);
    return this.#unwrapped(node, entity).map((item) => this.record(item, entity));
  }

  /** An element is one item, or a wrapper around several: `<lines><line/><line/></lines>`. */
  #unwrapped(node: XmlNode, item: Pick<EntityDefinition, 'properties' | 'relations'> | undefined): XmlNode[] {
    const children = node.elements();
    const index = item && this.#indexOf(item.properties, item.relations);
    const isPart = (name: string): boolean => {
      const slot = index?.find(name);
      return slot !== undefined && 'property' in slot;
    };
    if (children.length === 0) return dataAttributes(node).length > 0 || node.text.trim() !== '' ? [node] : [];
    return dataAttributes(node).length > 0 || children.some(({ localName }) => isPart(localName)) ? [node] : children;
  }

  /** `<item><key>k</key><value>v</value></item>`, `<entry key="k">v</entry>` or `<k>v</k>`. */
  #entries(node: XmlNode, { element }: CollectionShape): Map<string, unknown> {
    const entries = new Map<string, unknown>();
    for (const entry of node.elements()) {
      const key = entry.element('key')?.text ?? entry.attribute('key') ?? entry.localName;
      const value = entry.element('key') ? entry.element('value') : entry;
      // Two values for one key become a list, which the property then refuses.
      const read = value ? this.#value(value, element) : null;
      entries.set(key, entries.has(key) ? [entries.get(key), read] : read);
    }
    return entries;
  }
}

const NO_PROPERTIES: readonly Property[] = [];

export function dataAttributes(element: XmlNode): XmlNode[] {
  if (element.firstAttribute === null) return [];
  return element
    .attributes()
    .filter(({ namespaceUri }) => namespaceUri !== SCHEMA_INSTANCE && namespaceUri !== XML_NAMESPACE);
}

function singulars(name: string): string[] {
  return [name.slice(0, -1), name.slice(0, -2), `${name.slice(0, -3)}y`].filter(
    (one) => looseName(plural(one)) === looseName(name),
  );
}
