import fs from 'node:fs';
import path from 'node:path';
import { errorCode } from '../../base/errors';

export interface Attributes {
  readonly mode?: number;
  /** Epoch milliseconds. */
  readonly modified?: number;
}

/** Opens a file, making its folder if need be. The folders that get a new subfolder are added to `changed`. */
export function openWithFolder(file: string, flags: string | number, changed: Set<string>): number {
  try {
    return fs.openSync(file, flags);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
  }
  let folder = path.dirname(file);
  const first = fs.mkdirSync(folder, { recursive: true });
  while (first !== undefined && folder.length >= first.length) changed.add((folder = path.dirname(folder)));
  return fs.openSync(file, flags);
}

/** Creates an empty file. One that has the name is removed first, so that nothing is written through a link. */
export function openNew(file: string, changed: Set<string>): number {
  try {
    return openWithFolder(file, 'wx', changed);
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
  }
  fs.unlinkSync(file);
  return fs.openSync(file, 'wx');
}

export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) done += fs.writeSync(descriptor, bytes, done);
}

/** Sets what must be set after the last write. */
export function finish(descriptor: number, { mode, modified }: Attributes): void {
  if (mode !== undefined) fs.fchmodSync(descriptor, mode);
  if (modified !== undefined) fs.futimesSync(descriptor, new Date(), new Date(modified));
}
