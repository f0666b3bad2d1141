import fs from 'node:fs';
import path from 'node:path';
import { isInside } from '../../base/paths';
import { localPath } from '../../xml/dtd/system-id';
import type { Resource } from './protocol';

/** The file that a stylesheet or schema refers to, if it is there and inside the folders that it may read. */
export function referencedFile(href: string, base: string, { roots }: Resource): string | undefined {
  const file = localPath(href, path.dirname(base));
  if (file === undefined || !fs.existsSync(file)) return undefined;
  const real = fs.realpathSync(file);
  return roots.some((root) => isInside(fs.realpathSync(root), real)) && fs.statSync(real).isFile() ? file : undefined;
}

export function unreadable(href: string): string {
  return `${href} is not a file in the project, and nothing is read from elsewhere or fetched`;
}
