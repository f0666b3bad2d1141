export { TreeBuilder } from './builder';
export { DocumentBuilder } from './document-builder';
export { KnownNames } from './known-names';
export { expandedName, isNCName, QName, splitQName } from './name';
export { type Binding, Scope, XML_NAMESPACE } from './namespaces';
export {
  ATTRIBUTE,
  COMMENT,
  DOCUMENT,
  ELEMENT,
  INSTRUCTION,
  NAMESPACE,
  nextInside,
  type NodeKind,
  TEXT,
  type Tree,
  XmlNode,
} from './node';
export { compareOrder, namespaceNodes } from './order';
