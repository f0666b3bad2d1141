import { ATTRIBUTE, COMMENT, ELEMENT, INSTRUCTION, NAMESPACE, QName, Scope, TEXT, type XmlNode } from '../tree';
import { Attributes, Frame, type Target } from './target';
import type { Writer } from './writer';

/** Settles attributes and namespace declarations, so that its target always gets a well-formed result. */
export class NodeWriter implements Writer {
  private frame = new Frame(null);
  private readonly attributes = new Attributes();
  /** Whether the start tag of the current element is still held back. */
  private starting = false;

  constructor(public target: Target) {}

  startElement(name: QName, namespaces: Scope): void {
    if (this.starting) this.sendStartTag();
    const parent = this.frame;
    const frame = (parent.child ??= new Frame(parent));
    let { scope, covered } = parent;
    if (namespaces !== covered && namespaces !== Scope.EMPTY) {
      scope = withBindings(scope, namespaces);
      covered = namespaces;
    }
    if (scope.lookup(name.prefix) !== name.uri) {
      scope = scope.bind(name.prefix, name.uri);
      covered = Scope.EMPTY;
    }
    frame.name = name;
    frame.scope = scope;
    frame.covered = covered;
    this.frame = frame;
    this.attributes.count = 0;
    this.starting = true;
  }

  attribute(name: QName, value: string): void {
    if (this.starting) this.attributes.set(name.uri === '' ? name : this.withBoundPrefix(name), value);
  }

  endElement(): void {
    if (this.starting) this.sendStartTag();
    this.target.endTag(this.frame);
    this.frame = this.frame.parent!;
  }

  text(text: string): void {
    if (text.length === 0) return;
    if (this.starting) this.sendStartTag();
    this.target.text(text, this.frame);
  }

  unescaped(text: string): void {
    if (text.length === 0) return;
    if (this.starting) this.sendStartTag();
    this.target.unescaped(text);
  }

  comment(text: string): void {
    if (this.starting) this.sendStartTag();
    this.target.comment(text);
  }

  instruction(target: string, data: string): void {
    if (this.starting) this.sendStartTag();
    this.target.instruction(target, data);
  }

  copy(top: XmlNode): void {
    let node = top;
    for (;;) {
      this.copyStart(node);
      if (node.firstChild !== null) {
        node = node.firstChild;
        continue;
      }
      for (; ; node = node.parent!) {
        if (node.kind === ELEMENT) this.endElement();
        if (node === top) return;
        if (node.next !== null) break;
      }
      node = node.next;
    }
  }

  private copyStart(node: XmlNode): void {
    switch (node.kind) {
      case ELEMENT:
        this.startElement(node.name, node.scope);
        for (let at = node.firstAttribute; at !== null; at = at.next) this.attribute(at.name, at.value);
        return;
      case TEXT: {
        const parts = node.tree.unescaped?.get(node);
        if (parts === undefined) return this.text(node.value);
        return parts.forEach((part, i) => (i % 2 === 0 ? this.text(part) : this.unescaped(part)));
      }
      case ATTRIBUTE:
        return this.attribute(node.name, node.value);
      case COMMENT:
        return this.comment(node.value);
      case INSTRUCTION:
        return this.instruction(node.name.local, node.value);
      case NAMESPACE:
        return this.namespace(node.name.local, node.value);
    }
  }

  /** A namespace node is dropped if the element already means something else by its prefix. */
  private namespace(prefix: string, uri: string): void {
    const { frame } = this;
    if (!this.starting || frame.scope.lookup(prefix) === uri || this.isTaken(prefix)) return;
    frame.scope = frame.scope.bind(prefix, uri);
    frame.covered = Scope.EMPTY;
  }

  private isTaken(prefix: string): boolean {
    const { frame, attributes } = this;
    for (let scope = frame.scope; scope !== frame.parent!.scope; scope = scope.outer!) {
      if (scope.prefix === prefix) return true;
    }
    const users = [frame.name!, ...attributes.names.slice(0, attributes.count).filter(({ uri }) => uri !== '')];
    return users.some((name) => name.prefix === prefix);
  }

  /** The name with a prefix that is bound to its namespace: its own if that is free, else another. */
  private withBoundPrefix(name: QName): QName {
    const { frame } = this;
    const bound = name.prefix === '' ? '' : frame.scope.lookup(name.prefix);
    if (bound === name.uri) return name;
    let prefix = name.prefix;
    if (bound !== undefined) {
      const existing = [Scope.EMPTY, ...frame.scope.bindings()].find((b) => b.uri === name.uri && b.prefix !== '');
      if (existing) return new QName(name.uri, existing.prefix, name.local);
      let serial = 0;
      do prefix = `ns${serial++}`;
      while (frame.scope.lookup(prefix) !== undefined);
    }
    frame.scope = frame.scope.bind(prefix, name.uri);
    return prefix === name.prefix ? name : new QName(name.uri, prefix, name.local);
  }

  private sendStartTag(): void {
    this.starting = false;
    this.target.startTag(this.frame, this.attributes);
  }
}

function withBindings(outer: Scope, wanted: Scope): Scope {
  let scope = outer;
  for (const { prefix, uri } of wanted.bindings()) if (outer.lookup(prefix) !== uri) scope = scope.bind(prefix, uri);
  return scope;
}
