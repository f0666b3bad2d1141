import fs from 'node:fs/promises';
import { ConfigError, DataError } from '../../../base/errors';
import { formatPosition, type Position } from '../../../base/position';
import { suggest } from '../../../base/suggest';
import { decodeEditedXml } from '../../../xml/decode';
import { parseXml } from '../../../xml/parse';
import type { XmlNode } from '../../../xml/tree';
import type { ConfigContext } from '../context';

/** The root element of a configuration file, which must have one of these names. Its DTD is not read. */
export async function readRoot(file: string, ...names: string[]): Promise<XmlNode> {
  let root: XmlNode;
  try {
    const text = decodeEditedXml(await fs.readFile(file), file);
    root = parseXml(text, { file, positions: true, externalDtd: 'ignore' }).documentElement!;
  } catch (cause) {
    throw cause instanceof DataError ? new ConfigError(cause.reason, { at: cause.at, cause }) : cause;
  }
  if (names.includes(root.localName)) return root;
  throw fault(root, `expected <${names.join('> or <')}> here, but found <${root.localName}>`);
}

export const fault = (node: XmlNode, reason: string): ConfigError => new ConfigError(reason, { at: node.position });

export function requiredAttribute(element: XmlNode, name: string): string {
  const value = element.attribute(name)?.trim();
  if (value) return value;
  throw fault(element, `<${element.localName}> needs the attribute ${name}`);
}

export function flag(element: XmlNode | undefined, name: string): boolean | undefined {
  const node = element?.attributeNode(name);
  if (!node) return undefined;
  if (node.value === 'true' || node.value === 'false') return node.value === 'true';
  throw fault(node, `${name} must be true or false, not "${node.value}"`);
}

export function unknownElement(element: XmlNode, known: Iterable<string>): ConfigError {
  const { localName, parent } = element;
  return fault(element, `<${localName}> is not known inside <${parent!.localName}>${suggest(localName, known)}`);
}

/** Collects the settings that are accepted and have no effect, to report them in one line. */
export class Notices {
  readonly #idle = new Set<string>();

  constructor(private readonly context: ConfigContext) {}

  idle(setting: string): void {
    this.#idle.add(setting);
  }

  say(message: string, at?: Position): void {
    const place = at && formatPosition(at);
    this.context.logger.info({}, place ? `${place}: ${message}` : message);
  }

  flush(): void {
    if (this.#idle.size > 0) this.say(`these Hibernate settings have no effect here: ${[...this.#idle].join(', ')}`);
  }
}
