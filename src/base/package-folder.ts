import fs from 'node:fs';
import path from 'node:path';

/** Guanaco's own folder. This file runs from the bundle in dist/, or under jest from src/base/. */
export const packageFolder: string = path.resolve(__dirname, path.basename(__dirname) === 'dist' ? '..' : '../..');

/** The built form of the source file `<name>.worker.ts`. */
export function workerFile(name: string): string {
  return path.join(packageFolder, 'dist', `${name}.worker.js`);
}

export function packageVersion(): string {
  return (JSON.parse(fs.readFileSync(path.join(packageFolder, 'package.json'), 'utf8')) as { version: string }).version;
}
