import { compileCron } from '../../base/cron';
import { ConfigError } from '../../base/errors';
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
