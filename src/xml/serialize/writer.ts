import type { QName, Scope, XmlNode } from '../tree';

/** Takes a result piece by piece. */
export interface Writer {
  /** @param namespaces Bindings that the element must have, besides that of its name, with which they must agree. */
  startElement(name: QName, namespaces: Scope): void;
  /** Replaces an earlier one of its name. It is ignored unless an element has been started and has no children yet. */
  attribute(name: QName, value: string): void;
  endElement(): void;
  text(text: string): void;
  /** Text that is written without escaping. */
  unescaped(text: string): void;
  comment(text: string): void;
  instruction(target: string, data: string): void;
  /** Writes a node and all inside it. */
  copy(node: XmlNode): void;
}
