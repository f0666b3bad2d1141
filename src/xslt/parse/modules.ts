import fs from 'node:fs';
import path from 'node:path';
import { ConfigError, DataError, errorCode } from '../../base/errors';
import { suggest } from '../../base/suggest';
import { parseXml } from '../../xml/parse';
import type { XmlNode } from '../../xml/tree';
import { isBlank } from '../../xpath/runtime/strings';
import type { Files } from '../files';
import type { StylesheetSource } from '../options';
import {
  checkAttributes,
  contentOf,
  fault,
  isForwardsCompatible,
  isModuleRoot,
  isXsl,
  laterFeature,
  located,
  required,
} from './elements';
import { ATTRIBUTES, DECLARATIONS, LATER_ELEMENTS, XSLT_NAMESPACE } from './vocabulary';
import { Warnings } from './warnings';

const WHY_UNREADABLE: Partial<Record<string, string>> = { ENOENT: 'there is no such file', EISDIR: 'it is a folder' };

/** An import precedence. What a stylesheet imports, directly or not, has the ranks from `lowestImported` up to its own. */
export interface Precedence {
  readonly rank: number;
  readonly lowestImported: number;
}

/** A top-level element, or the literal result element that is a whole simplified stylesheet. */
export interface Declaration {
  readonly element: XmlNode;
  readonly precedence: Precedence;
}

/** A stylesheet with all that it includes and imports. */
export class Modules {
  /** By rising precedence, and within one precedence as written. */
  readonly declarations: Declaration[] = [];
  /** The document of each module, by absolute path. */
  readonly documents = new Map<string, XmlNode>();
  readonly warnings = new Warnings();
  private ranks = 0;

  constructor(
    source: StylesheetSource,
    private readonly files: Files,
  ) {
    this.addLevel(this.parse(source), []);
  }

  private parse({ file, text }: StylesheetSource): XmlNode {
    const { roots, xml } = this.files;
    try {
      const options = { ...xml, file, positions: true, dtdRoots: [...xml.dtdRoots, ...roots] };
      const document = parseXml(text ?? fs.readFileSync(file), options);
      this.documents.set(path.resolve(file), document);
      return document;
    } catch (error) {
      if (error instanceof DataError) throw new ConfigError(error.reason, { at: error.at ?? { file }, cause: error });
      const code = errorCode(error);
      if (code === undefined) throw error;
      const why = WHY_UNREADABLE[code] ?? code;
      throw new ConfigError(`cannot read the stylesheet ${file}: ${why}`, { cause: error });
    }
  }

  /** @param above The documents that lead to this one. */
  private addLevel(document: XmlNode, above: readonly XmlNode[]): void {
    const lowestImported = this.ranks;
    const elements = this.flatten(document, above);
    const precedence = { rank: this.ranks++, lowestImported };
    for (const element of elements) this.declarations.push({ element, precedence });
  }

  /** The declarations of a module and of those it includes. Imports are added on the way. */
  private flatten(document: XmlNode, above: readonly XmlNode[]): XmlNode[] {
    const root = document.documentElement!;
    if (!isModuleRoot(root)) return [checkSimplified(root)];
    if (!root.attributeNode('version')) this.warnings.add(root, 'the stylesheet has no version; 1.0 is assumed');
    checkAttributes(root);
    const chain = [...above, document];
    return topLevelOf(root, this.warnings).flatMap((element) => {
      if (isXsl(element, 'include')) return this.flatten(this.follow(element, chain), chain);
      if (!isXsl(element, 'import')) return [element];
      this.addLevel(this.follow(element, chain), chain);
      return [];
    });
  }

  private follow(element: XmlNode, chain: readonly XmlNode[]): XmlNode {
    const href = required(element, 'href');
    const file = located(href, () => this.files.resolve(href.value.trim(), element.base!));
    const known = this.documents.get(file);
    if (known && chain.includes(known))
      throw fault(href, `${href.value} ${element.localName}s itself, directly or through others`);
    if (known) return known;
    located(href, () => this.files.check(file));
    return this.parse({ file });
  }
}

function checkSimplified(root: XmlNode): XmlNode {
  if (isXsl(root, 'package')) throw laterFeature(root, `<${root.qualifiedName}>`);
  if (root.namespaceUri !== XSLT_NAMESPACE && root.attribute('version', XSLT_NAMESPACE) !== undefined) return root;
  throw fault(
    root,
    `<${root.qualifiedName}> is not a stylesheet; expected <xsl:stylesheet version="1.0" xmlns:xsl="${XSLT_NAMESPACE}">`,
  );
}

/** The XSLT 1.0 declarations among the children. Elements of other namespaces are the user's own data. */
function topLevelOf(root: XmlNode, warnings: Warnings): XmlNode[] {
  return contentOf(root).filter((child): child is XmlNode => {
    if (typeof child === 'string') {
      if (!isBlank(child))
        warnings.add(root, `the text "${child.trim().slice(0, 40)}" is outside any template, and is ignored`);
      return false;
    }
    const { uri, local, qualified } = child.name;
    if (uri === '') warnings.add(child, `<${qualified}> is outside any template, and is ignored`);
    if (uri !== XSLT_NAMESPACE) return false;
    if (DECLARATIONS.has(local)) {
      checkAttributes(child);
      return true;
    }
    if (LATER_ELEMENTS.has(local)) throw laterFeature(child, `<${qualified}>`);
    if (isForwardsCompatible(child)) return false;
    const hint = ATTRIBUTES.has(local) ? '; move it into a template' : suggest(local, DECLARATIONS);
    throw fault(child, `<${qualified}> is not allowed at the top level of a stylesheet${hint}`);
  });
}
