import { ConfigError, GuanacoError } from '../../base/errors';
import { suggest } from '../../base/suggest';
import { ELEMENT, expandedName, splitQName, TEXT, XML_NAMESPACE, type XmlNode } from '../../xml/tree';
import { isBlank } from '../../xpath/runtime/strings';
import { ATTRIBUTES, LATER_ATTRIBUTES, LITERAL_ATTRIBUTES, USE_SAXON, XSLT_NAMESPACE } from './vocabulary';

export function fault(node: XmlNode, reason: string, cause?: unknown): ConfigError {
  return new ConfigError(reason, {
    at: node.position,
    cause,
    javaClass: 'javax.xml.transform.TransformerConfigurationException',
  });
}

export function laterFeature(node: XmlNode, what: string): ConfigError {
  return fault(node, `${what} belongs to XSLT 2 or 3; ${USE_SAXON}`);
}

/** Runs something whose errors do not know where in the stylesheet they are. */
export function located<T>(node: XmlNode, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof GuanacoError && error.at?.line === undefined ? fault(node, error.reason, error) : error;
  }
}

export function isXsl(node: XmlNode | string | undefined, local?: string): node is XmlNode & { kind: typeof ELEMENT } {
  if (typeof node !== 'object' || node.kind !== ELEMENT || node.name.uri !== XSLT_NAMESPACE) return false;
  return local === undefined || node.name.local === local;
}

export function isModuleRoot(element: XmlNode): boolean {
  return isXsl(element, 'stylesheet') || isXsl(element, 'transform');
}

export function ancestorsAndSelf(element: XmlNode): XmlNode[] {
  const chain: XmlNode[] = [];
  for (let at = element; at.kind === ELEMENT; at = at.parent!) chain.push(at);
  return chain;
}

/** An attribute that stands bare on `xsl:stylesheet`, and with the XSLT prefix on a literal result element. */
export function standardAttribute(element: XmlNode, name: string): XmlNode | undefined {
  if (element.firstAttribute === null) return undefined;
  if (element.name.uri !== XSLT_NAMESPACE) return element.attributeNode(name, XSLT_NAMESPACE);
  return element.parent!.kind === ELEMENT ? undefined : element.attributeNode(name);
}

/** The version of XSLT that this part of the stylesheet says it is written in. */
export function versionAt(element: XmlNode): number {
  for (const at of ancestorsAndSelf(element)) {
    const version = standardAttribute(at, 'version');
    if (version) return Number(version.value);
  }
  return 1;
}

export function isForwardsCompatible(element: XmlNode): boolean {
  return versionAt(element) !== 1;
}

const PROBE = /(?:function|element)-available|system-property/;

/** Whether this element runs only after the stylesheet has asked what the processor can do. */
export function isGuarded(element: XmlNode): boolean {
  return ancestorsAndSelf(element).some((at) => {
    const tests = isXsl(at, 'choose') ? at.elements() : [at];
    return tests.some((test) => test.name.uri === XSLT_NAMESPACE && PROBE.test(test.attribute('test') ?? ''));
  });
}

/** Refuses attributes that XSLT 1.0 does not know, or tells `warn` of them, unless forwards-compatible mode excuses them. */
export function checkAttributes(element: XmlNode, warn?: (attribute: XmlNode, problem: string) => void): void {
  const isLiteral = element.name.uri !== XSLT_NAMESPACE;
  const known = isLiteral ? LITERAL_ATTRIBUTES : (ATTRIBUTES.get(element.localName) ?? []);
  for (let attribute = element.firstAttribute; attribute !== null; attribute = attribute.next) {
    const { uri, local, qualified } = attribute.name;
    if (uri !== (isLiteral ? XSLT_NAMESPACE : '') || known.includes(local)) continue;
    const what = `the attribute ${qualified} of <${element.qualifiedName}>`;
    const isLater = LATER_ATTRIBUTES.has(local) && (local !== 'name' || isXsl(element, 'output'));
    if (isLater && !isGuarded(element)) throw laterFeature(attribute, what);
    if (isForwardsCompatible(element)) continue;
    const problem = `${what} is unknown${suggest(local, known)}`;
    if (!warn) throw fault(attribute, problem);
    warn(attribute, problem);
  }
}

export function required(element: XmlNode, name: string): XmlNode {
  const attribute = element.attributeNode(name);
  if (!attribute) throw fault(element, `<${element.qualifiedName}> needs the attribute ${name}`);
  return attribute;
}

export function wordsOf(attribute: XmlNode | undefined): string[] {
  return attribute?.value.split(/[ \t\r\n]+/).filter((word) => word !== '') ?? [];
}

export function namespaceOf(attribute: XmlNode, prefix: string): string {
  const uri = attribute.scope.lookup(prefix);
  if (uri === undefined) throw fault(attribute, `the prefix ${prefix} is not declared; add xmlns:${prefix}="..."`);
  return uri;
}

/** The expanded form of a name in an attribute. The default namespace applies only on request. */
export function keyOf(attribute: XmlNode, written: string = attribute.value.trim(), useDefault = false): string {
  const parts = splitQName(written);
  if (!parts) throw fault(attribute, `"${written}" is not a valid name`);
  const [prefix, local] = parts;
  return expandedName(prefix === '' && !useDefault ? '' : namespaceOf(attribute, prefix), local);
}

/** Child elements and text. Comments and instructions are left out first, and then white space, unless it is kept. */
export function contentOf(element: XmlNode): (XmlNode | string)[] {
  const content: (XmlNode | string)[] = [];
  let keepsSpace: boolean | undefined;
  let text = '';
  const endText = (): void => {
    if (text !== '' && (!isBlank(text) || (keepsSpace ??= preservesSpace(element)))) content.push(text);
    text = '';
  };
  for (let node = element.firstChild; node !== null; node = node.next) {
    if (node.kind === TEXT) text += node.value;
    else if (node.kind === ELEMENT) {
      endText();
      content.push(node);
    }
  }
  endText();
  return content;
}

function preservesSpace(element: XmlNode): boolean {
  for (let at: XmlNode | null = element; at !== null; at = at.parent) {
    const space = at.firstAttribute && at.attribute('space', XML_NAMESPACE);
    if (space) return space === 'preserve';
  }
  return false;
}
