import { Content } from '../../engine/message/content';
import type { OutputFormat } from '../../xml/serialize';
import { ELEMENT, TEXT, type XmlNode } from '../../xml/tree';
import type { Stylesheet } from '../../xslt/stylesheet';

/** Whether the steps after a transformation last asked for its result as a tree. */
export interface Demand {
  wantsTree: boolean;
}

/** A result that was written straight to bytes. */
export class BytesResult extends Content {
  override readonly size: number;

  constructor(
    private readonly content: Buffer,
    override readonly charset: string,
    private readonly demand: Demand,
  ) {
    super();
    this.size = content.length;
  }

  bytes(): Buffer {
    return this.content;
  }

  override tree(): undefined {
    this.demand.wantsTree = true;
    return undefined;
  }
}

/** A result that was built as a tree, and is serialised only if a step wants its bytes. */
export class TreeResult extends Content {
  override readonly charset: string;
  private content: Buffer | undefined;

  constructor(
    private document: XmlNode | undefined,
    private readonly sheet: Stylesheet,
    private readonly demand: Demand,
  ) {
    super();
    this.charset = sheet.output.encoding ?? 'UTF-8';
  }

  bytes(): Buffer {
    return (this.content ??= this.sheet.treeToBytes(this.document!).content);
  }

  override tree(): XmlNode | undefined {
    if (!this.document || !parsesToItself(this.document, this.sheet.output)) return undefined;
    this.demand.wantsTree = true;
    return this.document;
  }

  override shed(): void {
    if (this.content) this.document = undefined;
  }
}

/** Indentation adds text, a DTD may add attributes, and the other methods do not write XML. */
export function keepsTrees({ method = 'xml', indent, doctypeSystem }: OutputFormat): boolean {
  return method === 'xml' && indent !== true && doctypeSystem === undefined;
}

function parsesToItself(document: XmlNode, { method }: OutputFormat): boolean {
  const content = document.children().filter(({ kind }) => kind === ELEMENT || kind === TEXT);
  if (content.length !== 1 || content[0].kind !== ELEMENT || document.tree.unescaped !== undefined) return false;
  return method === 'xml' || content[0].localName.toLowerCase() !== 'html';
}
