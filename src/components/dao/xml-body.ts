import { DataError } from '../../base/errors';
import { looseName } from '../../dao/entity/names';
import { NameIndex } from '../../dao/records/name-index';
import { Sourced } from '../../dao/records/sourced';
import { dataAttributes, XmlRecords } from '../../dao/records/xml-records';
import { ELEMENT, type XmlNode } from '../../xml/tree';
import type { Endpoint } from './endpoint';

const MOST_WARNINGS = 100;

/** Finds the elements that stand for objects in an XML body. */
export class XmlBody {
  readonly #wanted = new NameIndex<true>();
  readonly #records: XmlRecords;
  readonly #warnedOf = new Set<string>();

  constructor(
    private readonly endpoint: Endpoint,
    private readonly element: string,
  ) {
    this.#wanted.add(element, true);
    this.#records = new XmlRecords((name) => endpoint.binding.host.other(name).definition);
  }

  isOneRecord(top: XmlNode): boolean {
    return this.#wanted.find(rootOf(top).localName) === true;
  }

  records(top: XmlNode, file: string | undefined): Sourced[] {
    const root = rootOf(top);
    const [found, passed] = this.#search(root);
    if (found.length === 0) this.#refuseUnlessEmpty(root, file);
    for (const node of found.length > 0 ? passed : []) this.#warnOf(node);
    const { definition } = this.endpoint.binding;
    return found.map(
      (element) =>
        new Sourced(
          this.#records.record(element, definition),
          { ...element.position, file: element.position.file ?? file },
          true,
        ),
    );
  }

  /** The outermost elements of the wanted name in document order, and those that lie beside the way to them. */
  #search(root: XmlNode): [XmlNode[], XmlNode[]] {
    const found: XmlNode[] = [];
    const others: XmlNode[] = [];
    for (const stack = [root]; stack.length > 0;) {
      const node = stack.pop()!;
      if (this.#wanted.find(node.localName)) found.push(node);
      else {
        others.push(node);
        for (const child of node.elements().reverse()) stack.push(child);
      }
    }
    if (others.length <= 1) return [found, []];
    const around = new Set<XmlNode | null>();
    for (const node of found) for (let up = node.parent; up && !around.has(up); up = up.parent) around.add(up);
    return [found, others.filter((node) => !around.has(node) && around.has(node.parent))];
  }

  /** `<lines/>` holds no objects. Anything with content was probably meant to. */
  #refuseUnlessEmpty(root: XmlNode, file: string | undefined): void {
    const { reader } = this.endpoint.binding.codec;
    if (
      !root.element() &&
      root.text.trim() === '' &&
      !dataAttributes(root).some(({ localName }) => reader.field(localName))
    )
      return;
    if (this.#isIgnored(root.localName)) return;
    const names = [...new Set([root, ...root.elements()].map(({ localName }) => `<${localName}>`))].slice(0, 6);
    throw new DataError(
      `the body has no <${this.element}> element, but ${names.join(', ')}; name the right one in the option element, ` +
        `or allow such documents with ignore=${root.localName}`,
      { at: { file } },
    );
  }

  #isIgnored(name: string): boolean {
    return this.endpoint.rules.ignore?.some((each) => looseName(each) === looseName(name)) ?? false;
  }

  #warnOf({ localName }: XmlNode): void {
    const { context } = this.endpoint;
    if (this.#warnedOf.has(localName) || this.#warnedOf.size >= MOST_WARNINGS) return;
    this.#warnedOf.add(localName);
    if (this.#isIgnored(localName) || this.endpoint.rules.ignore?.includes('*')) return;
    context.logger.warn(
      {},
      `${context.label} does not store <${localName}>, which stands outside any <${this.element}>; if that is right, add it to the option ignore`,
    );
  }
}

function rootOf(top: XmlNode): XmlNode {
  const root = top.kind === ELEMENT ? top : top.element();
  if (!root) throw new DataError('the body is an XML node that holds no element');
  return root;
}
