import { excerpt } from '../errors';

export const BARE_AMPERSAND = 'an & that starts no entity reference; write it as &amp;';
const CUT_OFF = 'it is cut off, or still being written';

export interface Circumstances {
  /** The text just before the fault, the offending character included. */
  readonly before: string;
  /** The element that the last end tag had to close. */
  readonly lastClosed: string | undefined;
  readonly isBlank: boolean;
}

function badCharacter(before: string): string {
  if (before.endsWith('<')) return 'an attribute value holds a <; write it as &lt;, or add the missing quote';
  const code = before.charCodeAt(before.length - 1);
  return `the character U+${code.toString(16).toUpperCase().padStart(4, '0')} is not allowed in XML`;
}

/** Turns a message of saxes into one that says what was found and what to do. */
export function explain(message: string, { before, lastClosed, isBlank }: Circumstances): string {
  const [kind, detail] = message.replace(/\.$/, '').split(': ');
  const markup = before.slice(Math.max(0, before.lastIndexOf('<')));
  switch (kind) {
    case 'document must contain a root element':
      return isBlank ? 'the document is empty' : `the document ends before its root element; ${CUT_OFF}`;
    case 'unclosed tag':
      return `the document ends before </${detail}>; ${CUT_OFF}`;
    case 'unexpected end':
      return `the document ends inside markup; ${CUT_OFF}`;
    case 'unexpected close tag':
      return `expected </${lastClosed}> but found ${markup}`;
    case 'unmatched closing tag':
      return `</${detail}> has no start tag`;
    case 'documents may contain only one root':
      return 'a second root element; a document has only one';
    case 'text data outside of root node':
      return 'text outside the root element; this is not an XML document, or something was added to it';
    case 'disallowed character':
      return badCharacter(before);
    case 'malformed character entity':
      return `${excerpt(before.slice(before.lastIndexOf('&')))} is not a character that XML allows`;
    case 'duplicate attribute':
      return `the attribute ${detail} is given twice`;
    default:
      return `not well-formed XML: ${message.replace(/\.$/, '')} (at ${excerpt(markup.slice(-30))})`;
  }
}
