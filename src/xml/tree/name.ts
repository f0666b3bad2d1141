/**
 * The engine's one copy of this string. Two such copies compare by address, which is what makes name tests fast,
 * and neither keeps alive the document that it was cut from.
 */
export function intern(text: string): string {
  return Object.keys({ [text]: 0 })[0];
}

/** `local`, or `{uri}local`: equal for two names exactly when XML takes them for the same name. */
export function expandedName(uri: string, local: string): string {
  return uri === '' ? local : `{${uri}}${local}`;
}

/** The name of a node. Nodes of one name share the object. An absent prefix or namespace is `''`. */
export class QName {
  declare readonly uri: string;
  declare readonly prefix: string;
  declare readonly local: string;
  /** As written: `prefix:local`. */
  declare readonly qualified: string;
  /** The expanded name, interned. Nodes other than elements and attributes have a key that no element can have. */
  declare readonly key: string;

  constructor(uri: string, prefix: string, local: string, key: string = expandedName(uri, local)) {
    this.uri = uri;
    this.prefix = prefix;
    this.local = local;
    this.qualified = prefix === '' ? local : `${prefix}:${local}`;
    this.key = intern(key);
  }
}

export const DOCUMENT_NAME = new QName('', '', '', '#document');
export const TEXT_NAME = new QName('', '', '', '#text');
export const COMMENT_NAME = new QName('', '', '', '#comment');

export function instructionName(target: string): QName {
  return new QName('', '', target, `?${target}`);
}

const NAME_START =
  'A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C-\\u200D\\u2070-\\u218F' +
  '\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD\\u{10000}-\\u{EFFFF}';

/** A name without a colon, as the source of a regular expression that needs the `u` flag. */
export const NCNAME_PATTERN = `[${NAME_START}][\\u0300-\\u036F${NAME_START}\\-.0-9\\xB7\\u203F\\u2040]*`;

const NCNAME = new RegExp(`^${NCNAME_PATTERN}$`, 'u');

export function isNCName(text: string): boolean {
  return NCNAME.test(text);
}

/** Prefix and local part, or nothing if the text is not a qualified name. */
export function splitQName(text: string): [prefix: string, local: string] | undefined {
  const colon = text.indexOf(':');
  const local = text.slice(colon + 1);
  if (!isNCName(local)) return undefined;
  if (colon < 0) return ['', local];
  const prefix = text.slice(0, colon);
  return isNCName(prefix) ? [prefix, local] : undefined;
}
