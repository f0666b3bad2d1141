import { parseXml } from '../xml/parse';
import { TEXT, type XmlNode } from '../xml/tree';
import type { Syntax } from './syntax';

const PLACEHOLDER_NAMESPACE = 'http://camel.apache.org/schema/placeholder';
const SPRING_PROPERTY_NAMESPACE = 'http://www.springframework.org/schema/p';
const SPRING_ARGUMENT_NAMESPACE = 'http://www.springframework.org/schema/c';

function attributeSyntax(attribute: XmlNode): Syntax[] {
  const { localName: name, value, namespaceUri } = attribute;
  const entry = (name: string, text: string): Syntax => ({
    name,
    form: 'key',
    at: attribute.position,
    text,
    entries: [],
  });
  if (namespaceUri === PLACEHOLDER_NAMESPACE) return [entry(name, `{{${value}}}`)];
  if (namespaceUri === SPRING_PROPERTY_NAMESPACE || namespaceUri === SPRING_ARGUMENT_NAMESPACE) {
    const target = name.replace(/-ref$/, '');
    const which = /^_\d+$/.test(target) ? entry('index', target.slice(1)) : entry('name', target);
    const entries = [which, entry(target === name ? 'value' : 'ref', value)];
    const element = namespaceUri === SPRING_PROPERTY_NAMESPACE ? 'property' : 'constructorArg';
    return [{ name: element, form: 'element', at: attribute.position, entries }];
  }
  // Attributes in other namespaces, such as xsi:schemaLocation, are for editors.
  return namespaceUri === '' ? [entry(name, value)] : [];
}

function elementSyntax(element: XmlNode): Syntax {
  const children = element.elements();
  const text = element
    .children()
    .map((node) => (node.kind === TEXT ? node.value : ''))
    .join('');
  return {
    name: element.localName,
    form: 'element',
    at: element.position,
    text: children.length > 0 && text.trim() === '' ? undefined : text,
    entries: [...element.attributes().flatMap(attributeSyntax), ...children.map(elementSyntax)],
    namespaces: Object.fromEntries(
      element.scope.bindings().flatMap(({ prefix, uri }) => (prefix ? [[prefix, uri]] : [])),
    ),
  };
}

/** The root element of a route file. Elements count by their local names, as every Camel version has its own namespaces. */
export function readXmlSyntax(text: string, file: string): Syntax {
  return elementSyntax(parseXml(text, { file, positions: true, externalDtd: 'ignore' }).documentElement!);
}
