import fs from 'node:fs';
import path from 'node:path';
import { ConfigError } from '../../base/errors';
import { isInside } from '../../base/paths';
import type { Host } from '../host';
import { existingFile } from './locations';
import type { FactoryPlan } from './plan';
import { USUAL_NAMES } from './usual-names';

/** The given file, else the one that DAO_CONFIG_URL names, else the project's own, if it has one. */
export function configurationFile(given: string | undefined, host: Host): string | undefined {
  const named = given ?? (process.env.DAO_CONFIG_URL || undefined);
  if (named !== undefined) return existingFile(named, host);
  const present = USUAL_NAMES.filter((name) => fs.existsSync(path.join(host.projectFolder, name)));
  if (present.length > 1)
    throw new ConfigError(`the project has both ${present.join(' and ')}; keep one, or name one in DAO_CONFIG_URL`);
  return present.length === 0 ? undefined : path.join(host.projectFolder, present[0]);
}

export async function readPlans(file: string, host: Host): Promise<FactoryPlan[]> {
  const shownAs = isInside(host.projectFolder, file) ? path.relative(host.projectFolder, file) : file;
  if (/\.ya?ml$/i.test(file)) return (await import('./yaml-config')).readYamlConfig(file, shownAs, host);
  return (await import('./xml-config')).readXmlConfig(file, shownAs);
}
