// Whether a `${...}` stands where SQL has a value, judged by the code before and after it. Binding it anywhere else
// would run, but as a constant: `order by ${column}` would sort nothing.

const CLAUSE = /\b(select|from|join|into|update|set|values|where|on|having|call|limit|offset|returning|by)\b/gi;
const LISTS_VALUES = new Set(['values', 'where', 'on', 'having', 'call', 'limit', 'set']);

/** The clause that the code ends in, passing over brackets that are closed. */
function lastClause(before: string): string {
  let open = before;
  while (/\([^()]*\)/.test(open)) open = open.replace(/\([^()]*\)/g, ' ');
  return [...open.matchAll(CLAUSE)].at(-1)?.[1].toLowerCase() ?? '';
}

export function isValuePlace(before: string, after: string): boolean {
  if (/[\w.\uE001]$/.test(before) || /^(?:[\w.\uE000]|\s*\()/.test(after)) return false;
  if (/(?:[=<>+/%-]|\|\||[\w)]\s*(?<!select\s*)\*|\b(?:i?like|between|then|else|limit|offset))\s*$/i.test(before))
    return true;
  if (/\bbetween\s+\S+\s+and\s*$/i.test(before)) return true;
  const isInList = /[(,]\s*$/.test(before) && /^\s*(?:[,)+*/;-]|::|\|\||as\b|$)/i.test(after);
  const isWholeCondition = /\b(?:where|on|having|and|or|not)[\s(]*$/i.test(before) && /^\s*\)/.test(after);
  const clause = lastClause(before);
  const isAssignment = clause === 'set' && before.split('(').length === before.split(')').length;
  return isInList && !isWholeCondition && !isAssignment && LISTS_VALUES.has(clause);
}

/** `in (${ids})` */
export function isListPlace(before: string, after: string): boolean {
  return /\bin\s*\(\s*$/i.test(before) && /^\s*\)/.test(after);
}

/** Quoted text is a value, unless it belongs to a typed literal such as `date '...'`, or names something. */
export function isTextPlace(before: string): boolean {
  return (
    !/(?:\w|\b(?:date|time|timestamp|interval|as|from|into|table|by)\s+)$/i.test(before) ||
    /\b(?:like|select|then|else|and)$/i.test(before)
  );
}
