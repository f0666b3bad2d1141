import fs from 'node:fs';
import path from 'node:path';
import { isInside } from '../../base/paths';
import { FileMemo, stamp } from '../../xml/cache';
import { parseXml } from '../../xml/parse';
import { DOCUMENT, XmlNode } from '../../xml/tree';
import type { Files } from '../files';
import type { Input, RunOptions } from '../options';
import { copyAsDocument } from './copy-document';
import type { SpaceStripper } from './strip-space';

/** Gives a stylesheet its documents, stripped of white space as it asks. */
export class Documents {
  private readonly parsed = new FileMemo<XmlNode>();
  private readonly ownModules = new Map<XmlNode, XmlNode>();

  /** @param modules The documents of the stylesheet itself, by file. */
  constructor(
    readonly files: Files,
    private readonly modules: ReadonlyMap<string, XmlNode>,
    private readonly stripper: SpaceStripper,
  ) {}

  input(input: Input, { file, charset }: RunOptions): XmlNode {
    if (input instanceof XmlNode) return this.shared(input);
    const { dtdRoots, catalogs, limits, cache } = this.files.xml;
    return this.stripper.strip(parseXml(input, { file, charset, dtdRoots, catalogs, limits, cache }));
  }

  /** A file for `document()`. It is parsed again only when it has changed. */
  read(file: string): XmlNode {
    const module = this.modules.get(file);
    if (module) {
      if (!this.ownModules.has(module)) this.ownModules.set(module, this.shared(module));
      return this.ownModules.get(module)!;
    }
    return this.parsed.get(file, (stamps) => {
      this.files.check(file);
      stamps.push(stamp(file));
      const { xml } = this.files;
      // A document that comes with the stylesheet may have its DTD beside it. Any other is trusted no more than an input.
      const isBundled = [...this.modules.keys()].some((sheet) => isInside(path.dirname(sheet), file));
      const dtdRoots = isBundled ? [...xml.dtdRoots, path.dirname(file)] : xml.dtdRoots;
      return this.stripper.strip(parseXml(fs.readFileSync(file), { ...xml, file, dtdRoots }));
    });
  }

  /** A node that others hold too, as a document. */
  private shared(node: XmlNode): XmlNode {
    return node.kind === DOCUMENT && !this.stripper.isNeeded ? node : this.stripper.strip(copyAsDocument(node));
  }
}
