import path from 'node:path';
import { unescape } from 'node:querystring';

/** A scheme of one letter is a Windows drive. */
const SCHEME = /^[a-z][a-z0-9+.-]+:/i;

/** The file that a system id names, starting from `folder`. Nothing if it is a URL of anything but a local file. */
export function localPath(systemId: string, folder: string): string | undefined {
  const id = systemId.trim().replaceAll('\\', '/');
  const name = id.replace(/^file:(?:\/\/(?:localhost)?(?=\/))?/i, '').replace(/^\/(?=[a-z]:\/)/i, '');
  return SCHEME.test(name) || name.startsWith('//') ? undefined : path.resolve(folder, unescape(name));
}

/** The folders and the file name in a system id: a relative, absolute or Windows path, or a URL. */
export function segmentsOf(systemId: string): string[] {
  const id = systemId.trim();
  return unescape(SCHEME.test(id) ? id.replace(/[?#].*/s, '') : id)
    .split(/[/\\:]/)
    .filter((segment) => !['', '.', '..'].includes(segment));
}
