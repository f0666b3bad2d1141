import { formatPosition } from '../../base/position';
import { suggest } from '../../base/suggest';
import type { XmlNode } from '../../xml/tree';
import { isBlank } from '../../xpath/runtime/strings';
import { checkAttributes, contentOf, fault, isForwardsCompatible, isXsl } from './elements';

/**
 * Slips that the JDK lets pass. Stylesheets that have run there for years contain them, so they are reported and
 * then read as the JDK reads them.
 */
export class Warnings {
  private readonly texts = new Set<string>();

  get all(): string[] {
    return [...this.texts];
  }

  add(node: XmlNode, text: string): void {
    this.texts.add(`${formatPosition(node.position)}: ${text}`);
  }

  /** The value of an optional attribute that takes one of a few words. */
  choice<Word extends string>(element: XmlNode, name: string, words: readonly Word[]): Word | undefined {
    const attribute = element.attributeNode(name);
    const word = words.find((candidate) => candidate === attribute?.value.trim());
    if (attribute && !word && !isForwardsCompatible(element)) {
      this.add(attribute, `${name}="${attribute.value}" is ignored${suggest(attribute.value, words)}`);
    }
    return word;
  }

  flag(element: XmlNode, name: string): boolean | undefined {
    const word = this.choice(element, name, ['yes', 'no']);
    return word === undefined ? undefined : word === 'yes';
  }

  /** The children of an element that may hold only these XSLT elements. */
  childrenAmong(element: XmlNode, ...allowed: string[]): XmlNode[] {
    return contentOf(element).filter((child): child is XmlNode => {
      if (isXsl(child) && allowed.includes(child.localName)) {
        checkAttributes(child);
        return true;
      }
      if (typeof child === 'string' ? isBlank(child) : isXsl(child, 'fallback')) return false;
      const [place, found] = typeof child === 'string' ? [element, 'text'] : [child, `<${child.qualifiedName}>`];
      const problem = `${found} is not allowed in <${element.qualifiedName}>`;
      // A misspelt xsl:when or xsl:with-param would silently change the result.
      if (isXsl(child) && allowed.length > 0) throw fault(child, `${problem}${suggest(child.localName, allowed)}`);
      this.add(place, `${problem}, and is ignored`);
      return false;
    });
  }
}
