/** How characters are written in one kind of place. */
export interface Escaping {
  /** 1 for each ASCII character that stands for itself. */
  readonly plain: Uint8Array;
  /** What stands for any other character, or nothing if it is written as it is. May throw. */
  readonly replace: (codePoint: number) => string | undefined;
  /** Names the place, if character references mean nothing there. */
  readonly noReferencesIn: string | undefined;
}

/** @param special The printable ASCII characters, tabs and line ends that `replace` must see. */
export function escaping(special: string, replace: Escaping['replace'], noReferencesIn?: string): Escaping {
  const plain = new Uint8Array(128).fill(1, 0x20, 0x7f);
  plain[0x09] = plain[0x0a] = plain[0x0d] = 1;
  for (const character of special) plain[character.charCodeAt(0)] = 0;
  return { plain, replace, noReferencesIn };
}

export function reference(codePoint: number): string {
  return `&#${codePoint};`;
}

export function unicodeName(codePoint: number): string {
  return `U+${codePoint.toString(16).toUpperCase().padStart(4, '0')}`;
}

export function markupEntity(codePoint: number): string | undefined {
  if (codePoint === 0x26) return '&amp;';
  if (codePoint === 0x3c) return '&lt;';
  if (codePoint === 0x3e) return '&gt;';
  return codePoint === 0x22 ? '&quot;' : undefined;
}

const asItIs = (): undefined => undefined;

export const MARKUP = escaping('', asItIs, 'a name or declaration');
export const UNESCAPED = escaping('', asItIs);
