import { DataError } from '../../base/errors';
import { escapeRegex } from '../../base/escapes';
import { NodeWriter } from '../../xml/serialize/node-writer';
import { TreeTarget } from '../../xml/serialize/tree-target';
import { ATTRIBUTE, NAMESPACE, QName, TreeBuilder } from '../../xml/tree';
import type { XPathFunction } from '../../xpath/expression';
import { calling } from '../../xpath/functions';
import { stringLength, substring } from '../../xpath/runtime/strings';
import { isNodes, type NodeSet, toText, type Value } from '../../xpath/runtime/values';
import { stringsOf } from '../runtime/keys';

const TOKEN = new QName('', '', 'token');
const LONGEST_PADDING = 10_000_000;

function tokenElements(tokens: readonly string[]): NodeSet {
  const builder = new TreeBuilder();
  for (const token of tokens) {
    builder.startElement(TOKEN);
    builder.text(token);
    builder.endElement();
  }
  return builder.finish().children();
}

export function tokenize(text: string, delimiters = ' \t\r\n'): NodeSet {
  if (delimiters === '') return tokenElements([...text]);
  return tokenElements(
    text.split(new RegExp([...delimiters].map(escapeRegex).join('|'))).filter((token) => token !== ''),
  );
}

/** As in the JDK, an empty piece between two separators is a token, but one at the end is not. */
function split(text: string, separator = ' '): NodeSet {
  const tokens = separator === '' ? [...text] : text.split(separator);
  return tokenElements(tokens.at(-1) === '' ? tokens.slice(0, -1) : tokens);
}

function padding(length: number, pattern = ' '): string {
  if (pattern === '' || !(length >= 1)) return '';
  if (length > LONGEST_PADDING)
    throw new DataError(`str:padding() is asked for ${length} characters; the most is ${LONGEST_PADDING}`);
  return substring(pattern.repeat(Math.ceil(length / stringLength(pattern))), 1, Math.floor(length));
}

function align(text: string, field: string, alignment = 'left'): string {
  const [characters, cells] = [[...text], [...field]];
  const spare = cells.length - characters.length;
  if (spare <= 0) return characters.slice(0, cells.length).join('');
  let start = 0;
  if (alignment === 'right') start = spare;
  else if (alignment === 'center') start = Math.floor(spare / 2);
  return cells.slice(0, start).join('') + text + cells.slice(start + characters.length).join('');
}

/** Longer search strings are replaced first, and what replaces one is not searched again. */
function replace(text: string, search: Value, replacement: Value): NodeSet {
  const searches = [...stringsOf(search).entries()].sort(([, a], [, b]) => b.length - a.length);
  const target = new TreeTarget(undefined, Infinity);
  const writer = new NodeWriter(target);
  const insert = (index: number): void => {
    if (!isNodes(replacement)) return writer.text(index === 0 ? toText(replacement) : '');
    const node = replacement.at(index);
    if (node?.kind === ATTRIBUTE || node?.kind === NAMESPACE) writer.text(node.value);
    else if (node) writer.copy(node);
  };
  const write = (piece: string, next: number): void => {
    if (next === searches.length || piece === '') return writer.text(piece);
    const [index, wanted] = searches[next];
    (wanted === '' ? [...piece] : piece.split(wanted)).forEach((part, i) => {
      if (i > 0) insert(index);
      write(part, next + 1);
    });
  };
  write(text, 0);
  return target.root.children();
}

/** EXSLT asks for an empty result where the encoding is not supported. */
function isUtf8(encoding: string): boolean {
  return /^utf-?8$/i.test(encoding);
}

function encodeUri(text: string, escapesReserved: boolean, encoding = 'UTF-8'): string {
  if (!isUtf8(encoding)) return '';
  const encode = (part: string): string =>
    escapesReserved ? encodeURIComponent(part) : encodeURI(part).replace(/%5B|%5D/g, decodeURIComponent);
  return text
    .split(/(%[0-9a-f]{2})/i)
    .map((part, i) => (i % 2 === 1 ? part : encode(part)))
    .join('');
}

function decodeUri(text: string, encoding = 'UTF-8'): string {
  if (!isUtf8(encoding)) return '';
  const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  return text.replace(/(?:%[0-9a-f]{2})+/gi, (escapes) =>
    decoder.decode(Buffer.from(escapes.replaceAll('%', ''), 'hex')),
  );
}

export function exsltStrings(): Record<string, XPathFunction> {
  return {
    tokenize: calling(tokenize, ['string', 'string'], 'nodes', { required: 1 }),
    split: calling(split, ['string', 'string'], 'nodes', { required: 1 }),
    concat: calling((nodes: NodeSet) => stringsOf(nodes).join(''), ['nodes'], 'string'),
    padding: calling(padding, ['number', 'string'], 'string', { required: 1 }),
    align: calling(align, ['string', 'string', 'string'], 'string', { required: 2 }),
    replace: calling(replace, ['string', 'any', 'any'], 'nodes'),
    'encode-uri': calling(encodeUri, ['string', 'boolean', 'string'], 'string', { required: 2 }),
    'decode-uri': calling(decodeUri, ['string', 'string'], 'string', { required: 1 }),
  };
}
