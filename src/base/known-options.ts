import { ConfigError } from './errors';
import { suggest } from './suggest';

/** Callers in JavaScript have no compiler to find a slip, and an option that is ignored sends their data elsewhere. */
export function checkOptionNames(owner: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    throw new ConfigError(`${owner} takes an object of options: ${known.join(', ')}`);
  const stray = Object.keys(options).find((name) => !known.includes(name));
  if (stray !== undefined) throw new ConfigError(`${owner} has no option "${stray}"${suggest(stray, known)}`);
}
