import { suggest } from '../../../base/suggest';
import type { XmlNode } from '../../../xml/tree';
import type { CollectionShape, EntityLookup, Property, Row, ScalarType, Shape } from '../../entity/definition';
import { looseName } from '../../entity/names';
import { escapeXml, INDENT, readScalar, scalarText, unreadable } from './xml-text';

const JAVA_CLASSES: Record<ScalarType | CollectionShape['form'], string> = {
  string: 'java.lang.String',
  uuid: 'java.util.UUID',
  short: 'java.lang.Short',
  int: 'java.lang.Integer',
  long: 'java.lang.Long',
  double: 'java.lang.Double',
  decimal: 'java.math.BigDecimal',
  boolean: 'java.lang.Boolean',
  date: 'java.time.LocalDate',
  time: 'java.time.LocalTime',
  timestamp: 'java.time.Instant',
  binary: '[B',
  json: 'java.lang.String',
  list: 'java.util.ArrayList',
  set: 'java.util.HashSet',
  map: 'java.util.HashMap',
};

/**
 * Rows as XML elements, one for each property. In the `typed` style of object files every value names its class, null is
 * an element without one, and a reference holds a `<refid>`. In the plain style null is left out.
 */
export class RowXml {
  constructor(
    private readonly style: 'typed' | 'plain',
    private readonly entity: EntityLookup,
  ) {}

  write(properties: readonly Property[], row: Row, indent: string): string {
    const shown = properties.filter(({ name }) => this.style === 'typed' || row[name] !== null);
    return shown.map((property) => this.#element(property.name, property, row[property.name], indent)).join('');
  }

  /** @param nodes The elements or attributes that hold the values. One that is left over and has content is an error. */
  read(properties: readonly Property[], nodes: readonly XmlNode[], charset: string): Row {
    const row: Row = {};
    for (const { name, kind } of properties) row[name] = kind === 'collection' ? [] : null;
    for (const node of nodes) {
      const property =
        properties.find(({ name }) => name === node.localName) ??
        properties.find(({ name }) => looseName(name) === looseName(node.localName));
      if (property) row[property.name] = this.#value(property, node, charset);
      else if (node.text.trim() !== '') {
        unreadable(
          node,
          `matches no property, and would be lost at the next save${suggest(
            node.localName,
            properties.map(({ name }) => name),
          )}`,
        );
      }
    }
    return row;
  }

  #element(name: string, shape: Shape & { javaClass?: string }, value: unknown, indent: string): string {
    if (value === null) return `${indent}<${name}${this.style === 'typed' ? '' : ' nil="true"'}/>\n`;
    const start =
      this.style === 'typed' ? `${name} class="${escapeXml(shape.javaClass ?? this.#classOf(shape))}"` : name;
    if (shape.kind === 'scalar') return `${indent}<${start}>${scalarText(shape, value)}</${name}>\n`;
    if (shape.kind === 'reference' && this.style === 'plain')
      return this.#element(name, this.entity(shape.target).id, value, indent);
    const content = this.#content(shape, value, indent + INDENT);
    return content === '' ? `${indent}<${start}/>\n` : `${indent}<${start}>\n${content}${indent}</${name}>\n`;
  }

  #content(shape: Exclude<Shape, { kind: 'scalar' }>, value: unknown, indent: string): string {
    if (shape.kind === 'embedded') return this.write(shape.properties, value as Row, indent);
    if (shape.kind === 'reference') return this.#element('refid', this.entity(shape.target).id, value, indent);
    const { key, element } = shape;
    const inner = indent + INDENT;
    const item = (member: unknown): string => {
      if (!key) return this.#element('item', element, member, indent);
      const [name, entry] = member as unknown[];
      return `${indent}<item>\n${this.#element('key', key, name, inner)}${this.#element('value', element, entry, inner)}${indent}</item>\n`;
    };
    return (value as unknown[]).map(item).join('');
  }

  #classOf(shape: Shape): string {
    if (shape.kind === 'embedded') return 'java.lang.Object';
    if (shape.kind === 'reference') return this.entity(shape.target).javaClass ?? shape.target;
    return JAVA_CLASSES[shape.kind === 'scalar' ? shape.type : shape.form];
  }

  #value(shape: Shape, node: XmlNode, charset: string): unknown {
    const children = node.elements();
    if (shape.kind === 'collection') return children.map((item) => this.#item(shape, item, charset));
    const unmarked = this.style === 'typed' ? node.attribute('class') === undefined : node.attribute('nil') === 'true';
    if (unmarked && children.length === 0 && node.text === '') return null;
    if (shape.kind === 'reference')
      return readScalar(this.entity(shape.target).id, node.element('refid') ?? node, charset);
    if (shape.kind === 'scalar')
      return children.length > 0
        ? unreadable(node, 'holds elements, but the property is a single value')
        : readScalar(shape, node, charset);
    if (children.length === 0 && node.text.trim() !== '') unreadable(node, 'holds text, but the property has parts');
    const row = this.read(shape.properties, children, charset);
    return Object.values(row).every((part) => part === null) ? null : row;
  }

  #item({ key, element }: CollectionShape, item: XmlNode, charset: string): unknown {
    if (!key) return this.#value(element, item, charset);
    const value = item.element('value');
    return [
      this.#value(key, item.element('key') ?? unreadable(item, 'has no key'), charset),
      value ? this.#value(element, value, charset) : null,
    ];
  }
}
