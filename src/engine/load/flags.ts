// Options that decide how, or whether, an element is compiled, and so are read ahead of its others.
import { toError } from '../../base/errors';
import { type Definition, positionOf, textOf } from '../../model/definition';
import { parseBoolean } from './scalars';
import type { Site } from './site';

/** The value of a boolean option. One that has a problem goes on record, and counts as not given. */
export function flagOf(definition: Definition, name: string, { placeholders, problems }: Site): boolean | undefined {
  const written = textOf(definition, name);
  if (written === undefined) return undefined;
  let text: string | undefined;
  try {
    text = placeholders.resolve(written);
    return text === undefined ? undefined : parseBoolean(text.trim());
  } catch (error) {
    const at = positionOf(definition, name);
    if (text === undefined) problems.addError(error, at);
    else problems.add('error', `${name}: ${toError(error).message}`, at);
    return undefined;
  }
}

export function isDisabled(definition: Definition, site: Site): boolean {
  return flagOf(definition, 'disabled', site) === true;
}
