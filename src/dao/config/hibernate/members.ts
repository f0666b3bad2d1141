import type { XmlNode } from '../../../xml/tree';
import type {
  CollectionShape,
  Property,
  ReferenceShape,
  ScalarShape,
  ScalarType,
  Shape,
} from '../../entity/definition';
import { wholeSetting } from '../../stores/sql/url-options';
import { fault, flag, requiredAttribute, type Notices } from './source';
import type { Types } from './types';

export interface MappingContext {
  readonly types: Types;
  readonly notices: Notices;
  /** The entity that an association names by `class` or `entity-name`. */
  target(element: XmlNode): string;
}

const FORMS: Record<string, CollectionShape['form'] | undefined> = {
  set: 'set',
  bag: 'list',
  list: 'list',
  array: 'list',
  'primitive-array': 'list',
  map: 'map',
};

/** The element that says it: `<column>` if it has the attribute, else its parent. */
function holderOf(element: XmlNode, attribute: string): XmlNode {
  const [column, second] = element.elements('column');
  if (second) throw fault(second, 'a value has one column; map several as a <component>');
  return column?.attribute(attribute) === undefined ? element : column;
}

const columnSetting = (element: XmlNode, attribute: string): string | undefined =>
  holderOf(element, attribute).attribute(attribute);

export function columnName(element: XmlNode | undefined, fallback: string): string {
  const column = element?.element('column');
  return column ? requiredAttribute(column, 'name') : (element?.attribute('column') ?? fallback);
}

/** Whether it is the far side of another entity's reference, and so has no column of its own. */
export function isRelation(element: XmlNode): boolean {
  if (element.localName === 'one-to-one')
    return element.attribute('property-ref') !== undefined || !flag(element, 'constrained');
  return element.element('one-to-many') !== undefined;
}

/** Reads the elements of one class that stand for stored properties. */
export class MemberReader {
  /** Paths of properties, by the name of the unique key that they are part of. */
  readonly uniqueKeys = new Map<string, string[]>();

  constructor(
    private readonly context: MappingContext,
    private readonly table: string,
    private readonly idColumn: string,
  ) {}

  async members(parent: XmlNode, path = ''): Promise<Property[]> {
    const properties: Property[] = [];
    for (const element of parent.elements()) {
      if (element.localName === 'natural-id' || element.localName === 'properties') {
        const group = await this.members(element, path);
        const isUnique = element.localName === 'natural-id' || flag(element, 'unique');
        if (isUnique)
          this.uniqueKeys.set(
            `<${element.attribute('name') ?? ''}>`,
            group.map(({ name }) => path + name),
          );
        properties.push(...group);
      } else if (!isRelation(element)) {
        const shape = await this.#shape(element, path);
        if (shape) properties.push(this.#property(element, shape, path));
      } else if (parent.localName !== 'class') {
        throw fault(element, `this association cannot be inside <${parent.localName}>; move it to the class`);
      }
    }
    return properties;
  }

  /** Without `fallback`, an element that names no type is taken by its name and size, with a notice. */
  async scalar(element: XmlNode, fallback?: ScalarType): Promise<ScalarShape> {
    const number = (name: string): number | undefined => {
      const node = holderOf(element, name).attributeNode(name);
      return node && wholeSetting(name, node.value, node.position);
    };
    const [length, precision, scale] = ['length', 'precision', 'scale'].map(number);
    const type = (await this.context.types.of(element)) ?? {
      type: fallback ?? this.#guess(element, precision ?? scale),
    };
    const sqlType = columnSetting(element, 'sql-type') ?? type.sqlType;
    if (type.type === 'decimal' && (precision ?? scale) !== undefined) {
      // Hibernate's defaults, for whichever of the two is not given.
      return { kind: 'scalar', ...type, sqlType, precision: precision ?? 19, scale: scale ?? type.scale ?? 2 };
    }
    const hasLength = type.type === 'string' || type.type === 'binary';
    return { kind: 'scalar', ...type, sqlType, length: hasLength ? (length ?? type.length) : undefined };
  }

  #guess(element: XmlNode, digits: number | undefined): ScalarType {
    const name = element.attribute('name') ?? element.localName;
    if (name === 'creationDate' || name === 'changeDate') return 'timestamp';
    if (digits !== undefined) return 'decimal';
    this.context.notices.say(
      `${name} names no type, and there is no Java class to ask, so it is text`,
      element.position,
    );
    return 'string';
  }

  async #shape(element: XmlNode, path: string): Promise<Shape | undefined> {
    switch (element.localName) {
      case 'property':
      case 'element':
        return this.scalar(element);
      case 'version':
        return this.scalar(element, 'int');
      case 'timestamp':
        return this.scalar(element, 'timestamp');
      case 'many-to-one':
      case 'one-to-one':
      case 'many-to-many':
        return this.#reference(element);
      case 'component':
      case 'composite-element':
      case 'nested-composite-element':
        return { kind: 'embedded', properties: await this.members(element, `${path}${element.attribute('name')}.`) };
      default:
        return FORMS[element.localName] && this.#collection(element, path);
    }
  }

  #property(element: XmlNode, shape: Shape, path: string): Property {
    const name = requiredAttribute(element, 'name');
    const is = (attribute: string): boolean | undefined => flag(holderOf(element, attribute), attribute);
    for (const key of columnSetting(element, 'unique-key')?.split(/\s*,\s*/) ?? []) {
      this.uniqueKeys.set(key, [...(this.uniqueKeys.get(key) ?? []), path + name]);
    }
    // A constrained one-to-one shares the key. The inverse side of a many-to-many is written from the other side.
    const sharesKey = element.localName === 'one-to-one';
    const isReadOnly = sharesKey || flag(element, 'inverse') === true;
    const generated = element.localName === 'property' ? (element.attribute('generated') ?? 'never') : 'never';
    const insertable = !isReadOnly && generated === 'never' && flag(element, 'insert') !== false;
    return {
      ...shape,
      name,
      column: sharesKey ? this.idColumn : columnName(element, name),
      required: insertable && is('not-null'),
      unique: is('unique'),
      index: columnSetting(element, 'index') !== undefined,
      insertable,
      updatable: !isReadOnly && generated !== 'always' && flag(element, 'update') !== false,
      noCopy: name === 'creationDate' || name === 'changeDate',
      javaClass: shape.kind === 'embedded' ? element.attribute('class') : undefined,
    };
  }

  #reference(element: XmlNode): ReferenceShape {
    const constrained = element.attribute('foreign-key') !== 'none' && element.attribute('not-found') !== 'ignore';
    return { kind: 'reference', target: this.context.target(element), constrained };
  }

  async #collection(element: XmlNode, path: string): Promise<CollectionShape> {
    const form = FORMS[element.localName]!;
    const name = requiredAttribute(element, 'name');
    const member =
      element.element('element') ?? element.element('composite-element') ?? element.element('many-to-many');
    const index = element.element('list-index') ?? element.element('map-key') ?? element.element('index');
    if (!member)
      throw fault(
        element,
        `<${element.localName}> needs an <element>, <composite-element>, <one-to-many> or <many-to-many>`,
      );
    if (form === 'map' && !index) throw fault(element, '<map> needs a <map-key>');
    for (const idle of ['order-by', 'cascade'])
      if (element.attribute(idle)) this.context.notices.idle(`${idle} on a collection of values or a many-to-many`);
    return {
      kind: 'collection',
      form,
      element: (await this.#shape(member, path))!,
      key: form === 'map' ? await this.scalar(index!) : undefined,
      table: {
        name: element.attribute('table') ?? `${this.table.replaceAll('`', '')}_${name}`,
        ownerColumn: columnName(element.element('key'), 'id'),
        elementColumn: columnName(member, 'elt'),
        indexColumn: index && columnName(index, 'idx'),
      },
    };
  }
}
