import { TreeBuilder, type XmlNode } from '../tree';
import { resultTooLarge } from './byte-sink';
import type { Attributes, Frame, Target } from './target';

/** Roughly what a node takes in memory. */
const NODE_SIZE = 100;

/** Builds a result as a tree. */
export class TreeTarget implements Target {
  private readonly builder: TreeBuilder;
  private size = 0;

  constructor(
    file: string | undefined,
    private readonly limit: number,
  ) {
    this.builder = new TreeBuilder(file);
  }

  get root(): XmlNode {
    return this.builder.finish();
  }

  startTag({ name, scope }: Frame, { names, values, count }: Attributes): void {
    this.spend(count + 1);
    this.builder.startElement(name!, scope);
    for (let i = 0; i < count; i++) this.builder.attribute(names[i], values[i]);
  }

  endTag(): void {
    this.builder.endElement();
  }

  text(text: string): void {
    this.spend(1);
    this.builder.text(text);
    this.builder.tree.unescaped?.get(this.builder.lastChild!)?.push(text, '');
  }

  unescaped(text: string): void {
    const { builder } = this;
    this.spend(1);
    builder.text(text);
    const node = builder.lastChild!;
    const known = (builder.tree.unescaped ??= new Map<XmlNode, string[]>());
    const parts = known.get(node);
    if (parts) parts.push('', text);
    else known.set(node, [node.value.slice(0, -text.length), text]);
  }

  comment(text: string): void {
    this.spend(1);
    this.builder.comment(text);
  }

  instruction(target: string, data: string): void {
    this.spend(1);
    this.builder.instruction(target, data);
  }

  end(): void {}

  private spend(nodes: number): void {
    if ((this.size += nodes * NODE_SIZE) > this.limit) throw resultTooLarge(this.limit);
  }
}
