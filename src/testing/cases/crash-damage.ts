import type { JobResult, Passing } from './job';

/** A run to its end. */
export interface FullRun {
  readonly result: JobResult;
  readonly files: ReadonlyMap<string, Buffer>;
}

/** Of a point that is passed again and again, as in a split, these passings and the last are tried. */
const EARLY_TIMES = [1, 2];

export function killPlan(points: JobResult['points']): Passing[] {
  return Object.entries(points).flatMap(([point, count]) =>
    [...new Set([...EARLY_TIMES, count])].filter((time) => time <= count).map((time) => ({ point, time })),
  );
}

/** How many more of some item there are in `these` than in `those`, added up. */
function surplus(these: readonly string[], those: readonly string[]): number {
  const counts = new Map<string, number>();
  for (const item of these) counts.set(item, (counts.get(item) ?? 0) + 1);
  for (const item of those) counts.set(item, (counts.get(item) ?? 0) - 1);
  return [...counts.values()].reduce((sum, count) => sum + Math.max(count, 0), 0);
}

function lostAndDoubled(what: string, undisturbed: readonly string[], found: readonly string[]): string[] {
  return [
    ...(surplus(undisturbed, found) > 0 ? [`lost: ${what}`] : []),
    ...(surplus(found, undisturbed) > 0 ? [`doubled: ${what}`] : []),
  ];
}

/** Rows without the keys that a database gives out, since a rollback leaves gaps in those. */
function rowTexts({ rows, generated }: JobResult, name: string): string[] {
  return rows[name].map((row) => JSON.stringify(Object.entries(row).filter(([key]) => !generated[name].includes(key))));
}

function linesOf(bytes: Buffer): string[] {
  return bytes.toString('latin1').split('\n');
}

/**
 * What a kill and the run after it did otherwise than an undisturbed run. `writtenAgain` are the files that a reader
 * could have taken between the two, and that the second wrote anew.
 */
export function crashDamage(undisturbed: FullRun, recovered: FullRun, writtenAgain: readonly string[]): string[] {
  const files = [...new Set([...undisturbed.files.keys(), ...recovered.files.keys()])].flatMap((name) => {
    const [before, after] = [undisturbed.files.get(name), recovered.files.get(name)];
    if (!before || !after) return before ? `lost: the file ${name}` : `doubled: the file ${name} is one too many`;
    if (before.equals(after))
      return writtenAgain.includes(name) && undisturbed.result.writes[name] === 1
        ? `doubled: ${name} is delivered twice`
        : [];
    const isRepeated = after.length > before.length && after.includes(before);
    return isRepeated
      ? `doubled: content of ${name}`
      : lostAndDoubled(`content of ${name}`, linesOf(before), linesOf(after));
  });
  const rows = Object.keys(undisturbed.result.rows).flatMap((name) =>
    lostAndDoubled(`rows of ${name}`, rowTexts(undisturbed.result, name), rowTexts(recovered.result, name)),
  );
  return [...files, ...rows];
}
