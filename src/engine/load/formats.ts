import { ConfigError } from '../../base/errors';
import { suggest } from '../../base/suggest';
import { definitionAt } from '../../model/definition';
import type { DataFormat } from '../plugin/contracts';
import { compileFormat } from './resolve-options';
import type { Site } from './site';
import { unknownName } from './unsupported';

/** A data format whose name and options come as text, as in a URI. */
export async function namedFormat(
  name: string,
  options: Readonly<Record<string, string>>,
  site: Site,
): Promise<DataFormat> {
  const { registry } = site.loader;
  const format = registry.find('format', name);
  if (!format) throw new ConfigError(unknownName('format', name, registry.names('format')));
  const known = Object.keys(format.options);
  const unknown = Object.keys(options).find((option) => !known.includes(option));
  if (unknown !== undefined) throw new ConfigError(`${name} has no option "${unknown}"${suggest(unknown, known)}`);
  return (await compileFormat(definitionAt(site.at, name, options), site)) as DataFormat;
}
