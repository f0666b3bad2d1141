/** Edits (insert, delete, change, swap of neighbours) that turn one word into the other. */
function distance(a: string, b: string): number {
  let beforeLast: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], beforeLast[j - 2] + 1);
      }
    }
    [beforeLast, last] = [last, row];
  }
  return last[b.length];
}

/** The known word that `found` is probably a slip for. */
export function nearest(found: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let least = Math.max(1, Math.min(3, Math.floor(found.length / 3))) + 1;
  for (const word of known) {
    if (Math.abs(word.length - found.length) >= least) continue;
    const edits = distance(found.toLowerCase(), word.toLowerCase());
    if (edits < least) [best, least] = [word, edits];
  }
  return best;
}

const MOST_LISTED = 12;

/** The end of an error message: `; did you mean x?`, else a short list of what is known, else nothing. */
export function suggest(found: string, known: Iterable<string>): string {
  const words = [...known];
  const likely = nearest(found, words);
  if (likely !== undefined) return `; did you mean ${likely}?`;
  return words.length > 0 && words.length <= MOST_LISTED ? `; expected one of: ${words.join(', ')}` : '';
}
