import fs from 'node:fs';
import path from 'node:path';

/**
 * The files under a folder, sorted, by relative names with `/`. A folder that is not there has none. Links are not
 * followed, and what `skip` answers true for is not entered.
 */
export function filesUnder(folder: string, skip: (name: string) => boolean = () => false, prefix = ''): string[] {
  if (!fs.existsSync(folder)) return [];
  return fs
    .readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !skip(prefix + name))
    .flatMap((entry) => {
      const name = prefix + entry.name;
      if (entry.isDirectory()) return filesUnder(path.join(folder, entry.name), skip, `${name}/`);
      return entry.isFile() ? [name] : [];
    })
    .sort();
}
