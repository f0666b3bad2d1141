import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode, OutageError } from '../../base/errors';
import type { CrashHook } from '../crash-points';
import { digest, exists, HIDDEN_PREFIX, removeFile } from './moves';
import { syncDescriptor, type Syncer } from './syncer';

const CHUNK = 1 << 20;
const LONGEST_WAIT = 1000;
const LONGEST_UNSIGNED = 5000;

/** While a file is appended to, this one holds the staged file's name, and then the target's inode and old size. */
function lockFile(target: string): string {
  return path.join(path.dirname(target), `${HIDDEN_PREFIX}${digest(path.basename(target))}.append`);
}

function readLock(lock: string): string[] | undefined {
  try {
    return fs.readFileSync(lock, 'latin1').split('\n').slice(0, -1);
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/** Takes the lock, or finds it taken by an earlier attempt at the same append. Gives what that attempt noted. */
async function takeLock(lock: string, owner: string, target: string): Promise<string | undefined> {
  for (const began = Date.now(); ; await sleep(1 + Math.random() * 5)) {
    try {
      fs.writeFileSync(lock, `${owner}\n`, { flag: 'wx' });
      return undefined;
    } catch (error) {
      if (errorCode(error) !== 'EEXIST') throw error;
    }
    const lines = readLock(lock);
    if (lines?.[0] === owner) return lines.length > 1 ? lines.at(-1) : undefined;
    if (Date.now() - began < LONGEST_WAIT) continue;
    // A lock without a name was made by a process that died, or found the disk full, before it could sign it.
    const made = fs.statSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
    if (lines?.length === 0 && made < Date.now() - LONGEST_UNSIGNED) removeFile(lock);
    else throw new OutageError(`another transaction has not finished appending to ${target}`);
  }
}

async function copyTo(descriptor: number, offset: number, staged: string): Promise<void> {
  const { size } = fs.statSync(staged);
  if (size <= CHUNK) return writeAt(descriptor, fs.readFileSync(staged), offset);
  for await (const chunk of fs.createReadStream(staged, { highWaterMark: CHUNK }) as AsyncIterable<Buffer>) {
    writeAt(descriptor, chunk, offset);
    offset += chunk.length;
  }
}

function writeAt(descriptor: number, bytes: Buffer, offset: number): void {
  for (let done = 0; done < bytes.length;) {
    done += fs.writeSync(descriptor, bytes, done, bytes.length - done, offset + done);
  }
}

/**
 * Adds a staged file to the end of its target, once. The offset is made durable first, so that a repetition after a
 * kill writes the same bytes to the same place.
 */
export async function appendStaged(staged: string, target: string, syncer: Syncer, at: CrashHook): Promise<void> {
  const [lock, owner] = [lockFile(target), path.basename(staged)];
  if (!exists(staged)) {
    if (readLock(lock)?.[0] === owner) removeFile(lock);
    return;
  }
  const noted = await takeLock(lock, owner, target);
  if (!exists(target)) fs.renameSync(staged, target);
  else {
    const descriptor = fs.openSync(target, 'r+');
    try {
      const { ino, birthtimeMs, size } = fs.fstatSync(descriptor);
      const [file, offset] = noted?.split(' ') ?? [];
      // A target that its reader has taken away or emptied meanwhile starts afresh.
      const resumed = file === `${ino}:${birthtimeMs}` && Number(offset) <= size;
      if (!resumed) fs.appendFileSync(lock, `\n${ino}:${birthtimeMs} ${size}\n`);
      await syncer.files([lock]);
      at('finish:append-locked');
      await copyTo(descriptor, resumed ? Number(offset) : size, staged);
      at('finish:append-written');
      await syncDescriptor(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
    removeFile(staged);
  }
  await syncer.folder(path.dirname(target));
  removeFile(lock);
}
