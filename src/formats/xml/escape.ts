import { FORBIDDEN_CHARACTER } from '../../xml/dtd/syntax';

/** The characters that XML 1.0 cannot hold, even as references. */
export const NOT_XML = new RegExp(FORBIDDEN_CHARACTER, 'gu');

const REFERENCES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '\r': '&#13;' };

/** Text as the content of an element. */
export function escapeXml(text: string): string {
  return text.replace(/[&<>\r]/g, (character) => REFERENCES[character]);
}
