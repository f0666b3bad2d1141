import path from 'node:path';

/** Guanaco's own folder. This file runs from the bundle in dist/, or under jest from src/base/. */
export const packageFolder: string = path.resolve(__dirname, path.basename(__dirname) === 'dist' ? '..' : '../..');

/** The built form of the source file `<name>.worker.ts`. */
export function workerFile(name: string): string {
  return path.join(packageFolder, 'dist', `${name}.worker.js`);
}
