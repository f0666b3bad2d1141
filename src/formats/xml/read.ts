// XML as plain objects, in the way of Jackson.
import { setOrigin } from '../../base/record-origin';
import { isNil, SCHEMA_INSTANCE } from '../../xml/schema-instance';
import { TEXT, type XmlNode } from '../../xml/tree';

/** The property for the text of an element that has attributes or children too. */
export const TEXT_KEY = '';

/** Attributes and child elements become properties by their local names. A name that repeats gives a list. */
export function objectOf(element: XmlNode): unknown {
  if (isNil(element)) return null;
  const attributes = element.attributes().filter(({ namespaceUri }) => namespaceUri !== SCHEMA_INSTANCE);
  const children = element.elements();
  if (attributes.length === 0 && children.length === 0) return element.text;
  const members = new Map<string, unknown[]>();
  const add = (name: string, value: unknown): unknown => members.get(name)?.push(value) ?? members.set(name, [value]);
  for (const { localName, value } of attributes) add(localName, value);
  for (const child of children) add(child.localName, objectOf(child));
  const text = element.children().reduce((all, { kind, value }) => (kind === TEXT ? all + value : all), '');
  if (text.trim() !== '') add(TEXT_KEY, text);
  const entries = Array.from(members, ([name, values]) => [name, values.length === 1 ? values[0] : values] as const);
  return setOrigin(Object.fromEntries(entries), element.position);
}
