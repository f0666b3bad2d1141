import { DataError } from '../../base/errors';
import type { Scope } from '../tree';
import type { ByteSink } from './byte-sink';
import { type Escaping, escaping, markupEntity, reference, unicodeName } from './escaping';
import type { OutputFormat } from './format';

export const LESS = 0x3c;
export const GREATER = 0x3e;
export const SLASH = 0x2f;

/** The ways of writing characters in one version of XML. */
export interface XmlEscapings {
  readonly text: Escaping;
  readonly attribute: Escaping;
  readonly comment: Escaping;
}

function refuseForbidden(codePoint: number, lowest: number): undefined {
  const isSpace = codePoint === 0x09 || codePoint === 0x0a || codePoint === 0x0d;
  if ((codePoint >= lowest || isSpace) && codePoint !== 0xfffe && codePoint !== 0xffff) return undefined;
  throw new DataError(`the result holds the character ${unicodeName(codePoint)}, which XML does not allow`);
}

/** @param lowest The lowest character that a reference may stand for, white space aside. */
function xmlEscapings(lowest: number): XmlEscapings {
  const replace = (codePoint: number): string | undefined => {
    refuseForbidden(codePoint, lowest);
    const isControl =
      codePoint < 0x20 || (codePoint >= 0x7f && codePoint <= 0x9f) || (codePoint === 0x2028 && lowest === 1);
    return isControl || codePoint > 0xffff ? reference(codePoint) : markupEntity(codePoint);
  };
  return {
    text: escaping('<>&\r', replace),
    attribute: escaping('<>&"\t\n\r', replace),
    comment: escaping('', (codePoint) => refuseForbidden(codePoint, 0x20), 'a comment or processing instruction'),
  };
}

export const XML_1_0 = xmlEscapings(0x20);
export const XML_1_1 = xmlEscapings(1);

export function writeAttribute(sink: ByteSink, name: string, value: string, how: Escaping): void {
  sink.byte(0x20);
  sink.markup(name);
  sink.byte(0x3d);
  sink.byte(0x22);
  sink.write(value, how);
  sink.byte(0x22);
}

/** Declares the bindings by which `scope` goes beyond `outer`. */
export function writeDeclarations(sink: ByteSink, scope: Scope, outer: Scope): void {
  const added: Scope[] = [];
  for (let binding = scope; binding !== outer; binding = binding.outer!) added.push(binding);
  for (const { prefix, uri } of added.reverse()) {
    writeAttribute(sink, prefix === '' ? 'xmlns' : `xmlns:${prefix}`, uri, XML_1_0.attribute);
  }
}

export function writeEndTag(sink: ByteSink, name: string): void {
  sink.byte(LESS);
  sink.byte(SLASH);
  sink.markup(name);
  sink.byte(GREATER);
}

export function writeDoctype(sink: ByteSink, root: string, { doctypePublic, doctypeSystem }: OutputFormat): void {
  const ids = [doctypePublic, doctypeSystem]
    .filter((id) => id !== undefined)
    .map((id) => (id.includes('"') ? `'${id}'` : `"${id}"`));
  sink.markup(`<!DOCTYPE ${root} ${doctypePublic === undefined ? 'SYSTEM' : 'PUBLIC'} ${ids.join(' ')}>\n`);
}
