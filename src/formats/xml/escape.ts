/** The characters that XML 1.0 cannot hold, even as references. */
export const NOT_XML = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

const REFERENCES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '\r': '&#13;' };

/** Text as the content of an element. */
export function escapeXml(text: string): string {
  return text.replace(/[&<>\r]/g, (character) => REFERENCES[character]);
}
