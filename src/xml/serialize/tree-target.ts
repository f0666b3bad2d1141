import { TreeBuilder, type XmlNode } from '../tree';
import { resultTooLarge } from './byte-sink';
import type { Attributes, Frame, Target } from './target';

/** Roughly what a node takes in memory. */
const NODE_SIZE = 100;

/** Builds a result as a tree. Many results are nothing but text, so the tree is begun only when it is needed. */
export class TreeTarget implements Target {
  private begun: TreeBuilder | undefined = undefined;
  private leadingText = '';
  private size = 0;

  constructor(
    private readonly file: string | undefined,
    private readonly limit: number,
  ) {}

  /** The whole result, if it is nothing but text. */
  get bareText(): string | undefined {
    return this.begun === undefined ? this.leadingText : undefined;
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
    const { begun } = this;
    if (begun === undefined) this.leadingText += text;
    else {
      begun.text(text);
      begun.tree.unescaped?.get(begun.lastChild!)?.push(text, '');
    }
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

  private get builder(): TreeBuilder {
    if (this.begun === undefined) {
      this.begun = new TreeBuilder(this.file);
      this.begun.text(this.leadingText);
    }
    return this.begun;
  }

  private spend(nodes: number): void {
    if ((this.size += nodes * NODE_SIZE) > this.limit) throw resultTooLarge(this.limit);
  }
}
