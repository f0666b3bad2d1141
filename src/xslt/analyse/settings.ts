import { isDeepStrictEqual } from 'node:util';
import { isKnownCharset } from '../../base/charset';
import type { OutputFormat } from '../../xml/serialize';
import type { XmlNode } from '../../xml/tree';
import type { NodeTest } from '../../xpath/syntax';
import { fault, isForwardsCompatible, keyOf, laterFeature, namespaceOf, required, wordsOf } from '../parse/elements';
import type { Declaration } from '../parse/modules';
import { DEFAULT_SYMBOLS, type DecimalSymbols } from '../runtime/decimal-picture';
import type { SpaceRule } from '../runtime/strip-space';
import { priorityOfTest } from './patterns';
import type { Symbols } from './symbols';

const XALAN_NAMESPACES = ['http://xml.apache.org/xalan', 'http://xml.apache.org/xslt'];

/** Adds one `xsl:output` to what those before it said. */
export function mergeOutput(before: OutputFormat, element: XmlNode, symbols: Symbols): OutputFormat {
  const cdata = element.attributeNode('cdata-section-elements');
  const amount = XALAN_NAMESPACES.map((uri) => element.attribute('indent-amount', uri)).find((value) =>
    /^\d{1,3}$/.test(value ?? ''),
  );
  const own: OutputFormat = {
    method: methodOf(element, symbols),
    version: element.attribute('version')?.trim(),
    encoding: encodingOf(element, symbols),
    omitDeclaration: symbols.warnings.flag(element, 'omit-xml-declaration'),
    standalone: symbols.warnings.choice(element, 'standalone', ['yes', 'no']),
    doctypePublic: element.attribute('doctype-public'),
    doctypeSystem: element.attribute('doctype-system'),
    cdataElements:
      cdata && new Set([...(before.cdataElements ?? []), ...wordsOf(cdata).map((word) => keyOf(cdata, word, true))]),
    indent: symbols.warnings.flag(element, 'indent'),
    indentAmount: amount === undefined ? undefined : Number(amount),
    mediaType: element.attribute('media-type'),
  };
  return { ...before, ...Object.fromEntries(Object.entries(own).filter(([, value]) => value !== undefined)) };
}

function methodOf(element: XmlNode, { warnings }: Symbols): OutputFormat['method'] {
  const method = element.attribute('method')?.trim().toLowerCase();
  if (method === undefined || method === 'xml' || method === 'html' || method === 'text') return method;
  if (['xhtml', 'json', 'adaptive'].includes(method)) throw laterFeature(element, `the output method ${method}`);
  if (!isForwardsCompatible(element))
    throw fault(element, `the output method ${method} is unknown; expected xml, html or text`);
  warnings.add(element, `the output method ${method} is ignored`);
  return undefined;
}

function encodingOf(element: XmlNode, symbols: Symbols): string | undefined {
  const encoding = element.attribute('encoding')?.trim();
  if (encoding === undefined || isKnownCharset(encoding)) return encoding;
  symbols.warnings.add(element, `the encoding ${encoding} is unknown; the result is written and declared as UTF-8`);
  return 'UTF-8';
}

/** The rules of `xsl:strip-space` and `xsl:preserve-space`, the strongest first. */
export function readSpaceRules(declarations: readonly Declaration[]): SpaceRule[] {
  const rules = declarations.flatMap(({ element, precedence }) => {
    const list = required(element, 'elements');
    return wordsOf(list).map((word) => ({
      test: nameTest(list, word),
      strips: element.localName === 'strip-space',
      rank: precedence.rank,
    }));
  });
  return rules.sort((a, b) => a.rank - b.rank || priorityOfTest(a.test) - priorityOfTest(b.test)).reverse();
}

function nameTest(list: XmlNode, word: string): NodeTest {
  if (word === '*') return { kind: 'any' };
  if (word.startsWith('*:')) throw laterFeature(list, `the name test ${word}`);
  return word.endsWith(':*')
    ? { kind: 'namespace', uri: namespaceOf(list, word.slice(0, -2)) }
    : { kind: 'name', key: keyOf(list, word) };
}

export function declareDecimalFormat(element: XmlNode, { decimalFormats, warnings }: Symbols): void {
  const name = element.attributeNode('name');
  const key = name ? keyOf(name) : '';
  const entries = Object.entries(DEFAULT_SYMBOLS).map(([symbol, standard]) => {
    const value = element.attribute(symbol) ?? standard;
    if (standard.length === 1 && [...value].length !== 1)
      throw fault(element, `${symbol}="${value}" must be one character`);
    return [symbol, value];
  });
  const symbols = Object.fromEntries(entries) as DecimalSymbols;
  if (!isDeepStrictEqual(decimalFormats.get(key) ?? symbols, symbols))
    warnings.add(element, 'this decimal format replaces an earlier one of its name');
  decimalFormats.set(key, symbols);
}

export function declareAlias(element: XmlNode, { aliases }: Symbols): void {
  const [from, to] = ['stylesheet-prefix', 'result-prefix'].map((name) => {
    const attribute = required(element, name);
    const prefix = attribute.value.trim().replace(/^#default$/, '');
    return { prefix, uri: namespaceOf(attribute, prefix) };
  });
  // As in the JDK, #default stands for nothing where no default namespace is declared.
  if (from.uri !== '') aliases.set(from.uri, to);
}
