import { malformed } from '../errors';
import { NCNAME_PATTERN } from '../tree/name';

/** The source of a regular expression, for the `u` flag, that matches an XML name. */
export const NAME_PATTERN = NCNAME_PATTERN.replaceAll('A-Z_', ':A-Z_');
/** Likewise for a name token, which may start with any character of a name. */
export const NAME_TOKEN_PATTERN = `${NAME_PATTERN.slice(NAME_PATTERN.lastIndexOf('['), -1)}+`;

const NAME = new RegExp(`^${NAME_PATTERN}$`, 'u');

export function isName(text: string): boolean {
  return NAME.test(text);
}

export const PREDEFINED_ENTITIES: ReadonlyMap<string, string> = new Map([
  ['amp', '&'],
  ['lt', '<'],
  ['gt', '>'],
  ['quot', '"'],
  ['apos', "'"],
]);

export const FORBIDDEN_CHARACTER = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

/** The character of a reference such as `#38` or `#x26`. */
export function referencedCharacter(reference: string): string {
  const code = /^#(?:\d+|x[\da-fA-F]+)$/.test(reference) ? Number(`0${reference.slice(1)}`) : 0;
  const character = String.fromCodePoint(code <= 0x10ffff ? code : 0);
  if (FORBIDDEN_CHARACTER.test(character)) throw malformed(`&${reference}; is not a character that XML allows`);
  return character;
}
