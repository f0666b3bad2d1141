import { createRequire } from 'node:module';
import path from 'node:path';
import { ConfigError, errorCode } from './errors';

/** Loads an optional peer package, from the user's project or from beside Guanaco, or says what to install. */
export function requirePeer<T>(name: string, neededFor: string, projectFolder: string = process.cwd()): T {
  for (const from of [path.join(projectFolder, 'package.json'), __filename]) {
    const load = createRequire(from);
    let file: string;
    try {
      file = load.resolve(name);
    } catch (error) {
      if (errorCode(error) === 'MODULE_NOT_FOUND') continue;
      throw error;
    }
    return load(file) as T;
  }
  const packageName = name.split('/', name.startsWith('@') ? 2 : 1).join('/');
  throw new ConfigError(`${neededFor} needs the package ${packageName}; run: npm install ${packageName}`);
}
