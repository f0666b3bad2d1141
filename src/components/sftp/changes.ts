import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import { OutageError } from '../../base/errors';
import { checkVersion } from '../../tx/format';
import { digest, HIDDEN_PREFIX } from '../../tx/files/moves';
import type { Archiving } from '../file/storage';
import type { Remote } from './remote';

const VERSION = 1;

/** It is pending for as long as its `staged` file exists, which is why none can take effect twice. */
interface Upload {
  readonly op: 'replace' | 'keep' | 'append';
  readonly target: string;
  readonly staged: string;
  readonly moveTo?: string;
}

export type Change = Upload | ({ readonly op: 'archive' } & Archiving);

/** A change as a decision record holds it. */
export type StoredChange = Change & { readonly version: number };

export function stored(change: Change): StoredChange {
  return { version: VERSION, ...change };
}

async function readLock(remote: Remote, lock: string): Promise<{ owner: string; offset: number } | undefined> {
  const facts = await remote.stat(lock);
  if (!facts) return undefined;
  const [owner, offset] = (await remote.read(lock, facts.size, buffer)).toString().split('\n');
  return { owner, offset: Number(offset) };
}

/**
 * Notes beside the target which staged file goes at which offset. The note gets its name by a rename, which fails if
 * another transaction has one there.
 */
async function takeLock(remote: Remote, lock: string, staged: string, target: string): Promise<number> {
  const found = await readLock(remote, lock);
  if (found?.owner === staged) return found.offset;
  if (found) throw new OutageError(`another transaction has not finished appending to ${target}`);
  const offset = (await remote.stat(target, true))?.size ?? 0;
  const draft = `${staged}.lock`;
  await remote.remove(draft);
  await remote.create(draft, Buffer.from(`${staged}\n${offset}\n`));
  await remote.rename(draft, lock);
  return offset;
}

/** A repetition after a kill or a broken connection writes the same bytes to the same place. */
async function append(remote: Remote, staged: string, target: string): Promise<void> {
  const { dir, base } = path.posix.parse(target);
  const lock = path.posix.join(dir, `${HIDDEN_PREFIX}${digest(base)}.append`);
  const addition = await remote.stat(staged);
  if (addition) {
    const offset = await takeLock(remote, lock, staged, target);
    const facts = await remote.stat(target, true);
    if (!facts) await remote.rename(staged, target);
    else {
      // A target that its reader has emptied meanwhile starts afresh.
      await remote.read(staged, addition.size, (chunks) =>
        remote.writeAt(target, Math.min(offset, facts.size), chunks),
      );
      await remote.remove(staged);
    }
  }
  if ((await readLock(remote, lock))?.owner === staged) await remote.remove(lock);
}

/** Gives a file that has been uploaded its name. */
export async function publish(remote: Remote, { op, staged, target, moveTo }: Upload): Promise<void> {
  if (moveTo !== undefined && (await remote.stat(target))) await remote.replace(target, moveTo);
  if (op === 'keep') await remote.rename(staged, await remote.freeName(target));
  else await remote.replace(staged, target);
}

/** Carries out a committed change, or does nothing if it has been carried out. */
export async function applyChange(remote: Remote, change: StoredChange): Promise<void> {
  checkVersion(change.version, VERSION, 'a committed change on an SFTP server');
  if (change.op === 'archive') await remote.archive(change);
  else if (change.op === 'append') await append(remote, change.staged, change.target);
  else if (await remote.stat(change.staged)) await publish(remote, change);
}
