import { excerpt, malformed } from '../errors';
import type { ExternalId } from './model';
import { NAME_PATTERN } from './syntax';

export interface Doctype {
  readonly root: string;
  readonly id: ExternalId | undefined;
  /** What stands between the brackets. */
  readonly internalSubset: string | undefined;
  /** The length of the text up to the end of the id, or of the root's name if there is no id. */
  readonly headLength: number;
}

const S = '[ \\t\\n\\r]';
const LITERAL = `("[^"]*"|'[^']*')`;
const HEAD = new RegExp(
  `^${S}+(${NAME_PATTERN})(?:${S}+(?:SYSTEM|PUBLIC${S}+${LITERAL})${S}+${LITERAL})?${S}*(?=\\[|$)`,
  'u',
);

/** Takes apart what stands between `<!DOCTYPE` and its `>`. */
export function parseDoctype(text: string): Doctype {
  const head = HEAD.exec(text);
  const rest = text.slice(head?.[0].length).trimEnd();
  if (head === null || (rest !== '' && !rest.endsWith(']'))) {
    throw malformed(
      `the DOCTYPE ${excerpt(text.trim(), 80)} is malformed; write <!DOCTYPE root SYSTEM "file.dtd"> or <!DOCTYPE root PUBLIC "id" "file.dtd">`,
    );
  }
  const [, root, publicId, systemId] = head as (string | undefined)[];
  return {
    root: root!,
    id: systemId === undefined ? undefined : { publicId: publicId?.slice(1, -1), systemId: systemId.slice(1, -1) },
    internalSubset: rest === '' ? undefined : rest.slice(1, -1),
    headLength: head[0].trimEnd().length,
  };
}
