import { ConfigError } from '../../base/errors';
import { compileDatePattern } from '../../dao/values/date-pattern';

const USUAL = ['yyyy-MM-dd HH:mm:ss', "yyyy-MM-dd'T'HH:mm:ss", "yyyy-MM-dd'T'HH:mm:ssX"];
const MINUTE = 60_000;

/** A moment in milliseconds since 1970. Without an offset it is in the zone of this process. */
export function parseTime(text: string, pattern: string | undefined): number {
  const patterns = pattern === undefined ? USUAL : [pattern];
  const refuse = (cause?: unknown): ConfigError =>
    new ConfigError(`the time "${text}" is not a date written as ${patterns[0]}`, { cause });
  let parts;
  try {
    parts = patterns.map((letters) => compileDatePattern(letters)(text)).find(Boolean);
  } catch (cause) {
    throw refuse(cause);
  }
  const { year = NaN, month = 1, day = 1, hour = 0, minute = 0, second = 0, offset } = parts ?? {};
  const clock = new Date(Date.UTC(year, month - 1, day, hour, minute, second));
  if (clock.getUTCDate() !== day || clock.getUTCMonth() !== month - 1 || minute > 59 || second > 59) throw refuse();
  return offset === undefined
    ? new Date(year, month - 1, day, hour, minute, second).getTime()
    : clock.getTime() - offset * MINUTE;
}
