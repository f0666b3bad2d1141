import fs from 'node:fs';
import path from 'node:path';
import { decodeTextLeniently } from '../base/charset';
import { fileURLToPath } from 'node:url';
import { ConfigError } from '../base/errors';
import { nearest } from '../base/suggest';
import { MissingError } from '../model/problems';

/** Where `classpath:` looks, so that a Maven project's resources are found where they lie. */
const CLASS_PATH = ['.', 'src/main/resources'];

/** The places where a resource may be, likeliest first. `beside` is the folder of the file that names it. */
function candidates(location: string, folder: string, beside?: string): string[] {
  const [, scheme, rest] = /^(?:([a-z][a-z*]+):)?(.*)$/s.exec(location.trim())!;
  if (scheme === 'file')
    return [rest.startsWith('///') ? fileURLToPath(location) : path.resolve(folder, rest.replace(/^\/\//, ''))];
  if (scheme !== undefined && !scheme.startsWith('classpath')) {
    throw new ConfigError(
      `${location} cannot be read, because nothing is ever fetched; copy it into the project and give its path`,
    );
  }
  const onClassPath = CLASS_PATH.map((root) => path.join(folder, root, rest));
  return scheme === undefined ? [path.resolve(beside ?? folder, rest), ...onClassPath] : onClassPath;
}

/** The absolute path of a file that a route names, or `undefined`. */
export function findResource(location: string, folder: string, beside?: string): string | undefined {
  return candidates(location, folder, beside).find((file) => fs.existsSync(file));
}

export function requireResource(location: string, folder: string, beside?: string): string {
  const found = findResource(location, folder, beside);
  if (found !== undefined) return found;
  const [expected] = candidates(location, folder, beside);
  const parent = path.dirname(expected);
  const likely = fs.existsSync(parent) ? nearest(path.basename(expected), fs.readdirSync(parent)) : undefined;
  const advice = likely ? `did you mean ${likely}?` : `it should be at ${expected}`;
  throw new MissingError(`the file ${location} was not found; ${advice}`, {
    javaClass: 'java.io.FileNotFoundException',
  });
}

export function resourceText(file: string): string {
  return decodeTextLeniently(fs.readFileSync(file), { file }).text;
}
