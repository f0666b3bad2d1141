import { compileCron } from '../../base/cron';
import { ConfigError } from '../../base/errors';
import { suggest } from '../../base/suggest';
import type { Schedule } from '../timer/ticks';

interface CronSettings {
  readonly zone?: string;
  readonly repeatCount?: number;
  /** By default a `?` tells: Quartz demands one, so a schedule without it was written for Spring. */
  readonly quartzDays?: boolean;
}

/** Times that pass while the route is busy or the engine is down are left out. */
export async function cronSchedule(
  pattern: string,
  { zone, repeatCount = 0, quartzDays = pattern.includes('?') }: CronSettings,
): Promise<Schedule> {
  const after = await compileCron(pattern, { zone, quartzDays });
  if (after(0) === undefined) throw new ConfigError(`the schedule "${pattern}" names a day that never comes`);
  // A timer may wake a moment early, which must not give the same firing twice.
  return { repeatCount, first: after, next: ({ due }, now) => after(Math.max(due, now)) };
}

/** The entries of an option such as `trigger.*`, of which only some names are known. */
export function onlyKeys<Key extends string>(
  entries: ReadonlyMap<string, string>,
  prefix: string,
  known: readonly Key[],
): Partial<Record<Key, string>> {
  const unknown = [...entries.keys()].find((key) => !known.includes(key as Key));
  if (unknown !== undefined) throw new ConfigError(`unknown option ${prefix}.${unknown}${suggest(unknown, known)}`);
  return Object.fromEntries(entries) as Partial<Record<Key, string>>;
}
