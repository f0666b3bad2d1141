import { ConfigError, DataError } from '../../base/errors';
import { suggest } from '../../base/suggest';
import { javaDouble, PrintedNumber } from '../../engine/message/printed-number';
import { plainText } from '../../engine/message/text-of';
import type { XmlNode } from '../../xml/tree';
import { toBoolean, toNumber, toText, type XPathValue } from '../../xpath';
import type { XPathLanguageOptions } from './index';

/** Selected nodes. They split like any list, and as text they are their XML, one after the other. */
class NodeList extends Array<XmlNode> {
  static override get [Symbol.species](): ArrayConstructor {
    return Array;
  }

  override toString(): string {
    return this.map((node) => plainText(node)).join('');
  }
}

type Converter = (value: XPathValue, expression: string) => unknown;

function nodesOf(value: XPathValue, expression: string): readonly XmlNode[] {
  if (typeof value === 'object') return value;
  const type = { string: 'String', number: 'Double', boolean: 'Boolean' }[typeof value as 'string'];
  throw new DataError(`the XPath ${expression} gives a ${typeof value}, not nodes; add resultType="${type}"`);
}

/** Drops the fraction, as Camel does. Digits beyond a number's precision are kept, in a bigint. */
function toWhole(value: XPathValue): number | bigint | null {
  const number = Math.trunc(toNumber(value));
  if (!Number.isFinite(number)) return null;
  return Number.isSafeInteger(number) ? number : BigInt(toText(value).trim().replace(/\..*/, ''));
}

function toDecimal(value: XPathValue): PrintedNumber | null {
  if (!Number.isFinite(toNumber(value))) return null;
  return new PrintedNumber(toText(typeof value === 'boolean' ? +value : value).trim());
}

const CONVERTERS = new Map<string, Converter>(
  (
    [
      ['NodeList NodeSet List', (value, expression) => NodeList.from(nodesOf(value, expression))],
      ['Node Element Document', (value, expression) => nodesOf(value, expression)[0] ?? null],
      ['String', toText],
      ['Boolean boolean', toBoolean],
      ['Integer int Long long Short short BigInteger', toWhole],
      ['Double double Float float Number', (value) => javaDouble(toNumber(value))],
      ['BigDecimal', toDecimal],
    ] satisfies [string, Converter][]
  ).flatMap(([names, convert]) => names.split(' ').map((name) => [name, convert] as const)),
);

function converterFor(type: string): Converter {
  const name = type.slice(type.lastIndexOf('.') + 1);
  const found = CONVERTERS.get(name) ?? [...CONVERTERS].find(([known]) => known.toUpperCase() === name.toUpperCase());
  if (found === undefined) throw new ConfigError(`xpath has no resultType ${type}${suggest(name, CONVERTERS.keys())}`);
  return typeof found === 'function' ? found : found[1];
}

const EVALUATED_AS = { STRING: toText, NUMBER: toNumber, BOOLEAN: toBoolean };

/** What turns the value of the expression into the result that the options ask for. */
export function resultConverter({
  expression,
  resultType,
  resultQName,
}: XPathLanguageOptions): (value: XPathValue) => unknown {
  const text = expression.trim();
  const convert = converterFor(resultType ?? resultQName ?? 'NodeList');
  if (resultQName === undefined || resultType === undefined) return (value) => convert(value, text);
  if (resultQName !== 'NODE' && resultQName !== 'NODESET')
    return (value) => convert(EVALUATED_AS[resultQName](value), text);
  const select = converterFor(resultQName);
  return convert === toText ? (value) => plainText(select(value, text) ?? '') : (value) => convert(value, text);
}
