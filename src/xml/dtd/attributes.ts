import type { Expansion } from './expansion';
import type { AttributeDeclaration, Dtd } from './model';

export interface AppliedDeclarations {
  /** The new length of the attribute list. */
  readonly length: number;
  /** The value of the attribute of type ID. */
  readonly id: string | undefined;
}

function collapseSpaces(value: string): string {
  return value.includes(' ') ? value.replace(/ +/g, ' ').replace(/^ | $/g, '') : value;
}

/** Adds defaults to a list of names and values, and normalises the values that are not CDATA. */
export function applyDeclarations(
  declarations: readonly AttributeDeclaration[],
  attributes: string[],
  written: number,
  dtd: Dtd,
  expansion: Expansion,
): AppliedDeclarations {
  let length = written;
  let id: string | undefined;
  // A message can declare thousands of attributes, so the search itself is paid for.
  expansion.spend((declarations.length * (written + 2)) >> 3);
  for (const { name, type, defaultValue } of declarations) {
    let at = 0;
    while (at < written && attributes[at] !== name) at += 2;
    if (at === written) {
      if (defaultValue === undefined) continue;
      expansion.spend(name.length + defaultValue.length);
      at = length;
      attributes[length++] = name;
      attributes[length++] = expansion.attributeValue(defaultValue, dtd);
    }
    if (type === 'cdata') continue;
    attributes[at + 1] = collapseSpaces(attributes[at + 1]);
    if (type === 'id') id ??= attributes[at + 1];
  }
  return { length, id };
}
