import type { DtdInput } from './input';

const REPEAT = /[?*+]/y;

/** Checks the syntax of an element's content model. Nothing is kept, since parsing does not validate. */
export function skipContentModel(input: DtdInput): void {
  if (input.accept('EMPTY') || input.accept('ANY')) return;
  if (!input.accept('(')) input.fail('EMPTY, ANY or (');
  input.skipSpace();
  if (input.accept('#PCDATA')) skipMixedContent(input);
  else skipGroups(input);
}

function skipMixedContent(input: DtdInput): void {
  let hasElements = false;
  for (input.skipSpace(); input.accept('|'); input.skipSpace()) {
    input.skipSpace();
    input.name();
    hasElements = true;
  }
  input.expect(hasElements ? ')*' : ')');
  if (!hasElements) input.accept('*');
}

/** A loop, because a message may nest groups deeper than the call stack goes. */
function skipGroups(input: DtdInput): void {
  /** The separator of each open group, once it is known. */
  const separators: (string | undefined)[] = [undefined];
  for (;;) {
    for (input.skipSpace(); input.accept('('); input.skipSpace()) separators.push(undefined);
    input.name();
    input.match(REPEAT);
    for (input.skipSpace(); input.accept(')'); input.skipSpace()) {
      input.match(REPEAT);
      separators.pop();
      if (separators.length === 0) return;
    }
    const known = separators.at(-1);
    if (known === undefined) separators[separators.length - 1] = input.match(/[|,]/y) ?? input.fail('a comma, | or )');
    else input.expect(known);
  }
}
