import { DataError } from '../base/errors';
import type { Position } from '../base/position';

/** A document breaks a rule of XML or a limit. The reader adds the position where none is given. */
export function malformed(reason: string, at?: Position): DataError {
  return new DataError(reason, { at, javaClass: 'org.xml.sax.SAXParseException' });
}

/** A short, single-line quotation of a document's text. */
export function excerpt(text: string, length = 30): string {
  return JSON.stringify(text.length > length ? `${text.slice(0, length)}...` : text);
}
