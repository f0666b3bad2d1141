import type { Position } from '../base/position';

/** What XML, YAML and the builder have in common, before any name is looked up: a named thing with text or entries. */
export interface Syntax {
  readonly name: string;
  /** `element`: an XML element, or an item of `steps`. `key`: an XML attribute, or a key of a mapping. */
  readonly form: 'element' | 'key';
  readonly at: Position;
  readonly text?: string;
  /** The JavaScript value that the builder was given. */
  readonly value?: unknown;
  readonly entries: readonly Syntax[];
  readonly namespaces?: Readonly<Record<string, string>>;
}

export function entryOf(node: Syntax, ...names: string[]): Syntax | undefined {
  return node.entries.find((entry) => names.includes(entry.name));
}

export function textIn(node: Syntax, ...names: string[]): string | undefined {
  return entryOf(node, ...names)?.text;
}

/** A key with text, at the place of the node that it stands in for. */
export function key(name: string, text: string | undefined, { at }: Syntax): Syntax {
  return { name, form: 'key', at, text, entries: [] };
}
