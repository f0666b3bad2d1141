import crypto from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { errorCode } from '../../base/errors';
import { syncPath } from './syncer';

/** Every file that Guanaco keeps for a moment under a user's folder has a name that starts so. */
export const HIDDEN_PREFIX = '.guanaco-';

/** A name of 20 characters for any text. */
export function digest(text: string): string {
  // The short way came with Node 20.12, and is three times as fast.
  return (crypto.hash?.('sha256', text) ?? crypto.createHash('sha256').update(text).digest('hex')).slice(0, 20);
}

/**
 * Tells one delivery of a file from the next of the same name. The change time is left out, because a `chown` or
 * `chmod` of a file that is already booked must not make it new; so is the device, which differs between machines.
 */
export function fileIdentity(stats: fs.Stats): string {
  return `${stats.ino}:${stats.size}:${stats.mtimeMs}:${stats.birthtimeMs}`;
}

export function identityAt(file: string): string | undefined {
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  return stats && fileIdentity(stats);
}

/** Unlike `fs.existsSync`, this throws where it cannot tell, so that an unreadable folder is not taken for empty. */
export function exists(file: string): boolean {
  return fs.lstatSync(file, { throwIfNoEntry: false }) !== undefined;
}

export function removeFile(file: string): void {
  try {
    fs.unlinkSync(file);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
  }
}

/** The names in a folder; none if there is no such folder. */
export function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return [];
    throw error;
  }
}

/** Runs an operation that creates `file`, making the file's folder if that is missing. */
export function withFolder<T>(file: string, create: () => T): T {
  try {
    return create();
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
    fs.mkdirSync(path.dirname(file), { recursive: true });
    return create();
  }
}

/** `file` if that name is free, else the first free one of `order.1.xml`, `order.2.xml`, ... */
export function freeName(file: string): string {
  if (!exists(file)) return file;
  const { dir, name, ext } = path.parse(file);
  const numbered = (number: number): string => path.join(dir, `${name}.${number}${ext}`);
  // Doubling and halving keeps this quick for a name that has come every minute for years.
  let [taken, free] = [0, 1];
  while (exists(numbered(free))) [taken, free] = [free, free * 2];
  while (free - taken > 1) {
    const middle = (taken + free) >> 1;
    if (exists(numbered(middle))) taken = middle;
    else free = middle;
  }
  return numbered(free);
}

function transitName(from: string, to: string): string {
  return path.join(path.dirname(to), `${HIDDEN_PREFIX}${digest(from)}.moving`);
}

/** The copy gets its name only after the source has gone, so a kill never leaves the file in both places. */
async function moveAcross(from: string, to: string): Promise<string> {
  const transit = transitName(from, to);
  const before = fs.statSync(from);
  try {
    await fs.promises.copyFile(from, transit);
    fs.utimesSync(transit, before.atime, before.mtime);
    await syncPath(transit, false);
    await syncPath(path.dirname(transit), true);
    // A file that was replaced during the copy is a new one, and stays.
    if (identityAt(from) === fileIdentity(before)) fs.unlinkSync(from);
  } catch (error) {
    removeFile(transit);
    throw error;
  }
  return finishMove(from, to) ?? to;
}

/** Ends a move to another file system that was killed after its source had gone. */
export function finishMove(from: string, to: string): string | undefined {
  const transit = transitName(from, to);
  if (!exists(transit)) return undefined;
  const target = freeName(to);
  fs.renameSync(transit, target);
  return target;
}

/** Moves a file, also to another file system, and keeps any file that has the name already. Gives the name it got. */
export function moveKeepingBoth(from: string, to: string): string | Promise<string> {
  const target = freeName(to);
  try {
    withFolder(target, () => fs.renameSync(from, target));
    return target;
  } catch (error) {
    if (errorCode(error) !== 'EXDEV') throw error;
    return moveAcross(from, to);
  }
}
