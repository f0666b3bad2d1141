import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode } from '../../base/errors';

/** Syncs that run at once. They share the file system's own commit, and more would only wait for a thread. */
const PARALLEL = 16;

/** Milliseconds for which work that is not urgent is gathered. */
const GATHER = 8;

/** What systems answer that cannot sync a folder (Windows, some network mounts). */
const CANNOT_SYNC_FOLDER = new Set(['EISDIR', 'EPERM', 'EINVAL', 'ENOTSUP', 'EACCES', 'EBADF']);

export function syncDescriptor(descriptor: number): Promise<void> {
  return new Promise((resolve, reject) => fs.fsync(descriptor, (error) => (error ? reject(error) : resolve())));
}

/** Whether a failed sync leaves nothing to be done. What has gone was taken by its reader. */
function isHarmless(error: unknown, isFolder: boolean): boolean {
  const code = errorCode(error) ?? '';
  return code === 'ENOENT' || (isFolder && CANNOT_SYNC_FOLDER.has(code));
}

export async function syncPath(file: string, isFolder: boolean): Promise<void> {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(file, isFolder || process.platform !== 'win32' ? 'r' : 'r+');
    await syncDescriptor(descriptor);
  } catch (error) {
    if (!isHarmless(error, isFolder)) throw error;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

export function syncFolderNow(folder: string): void {
  let descriptor: number | undefined;
  try {
    fs.fsyncSync((descriptor = fs.openSync(folder, 'r')));
  } catch (error) {
    if (!isHarmless(error, true)) throw error;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

/** Makes files and folders durable. A path has one sync at a time, and all who ask meanwhile share the next. */
export class Syncer {
  readonly #waiting = new Map<string, { done: Promise<void>; start: () => void }>();
  readonly #running = new Set<string>();
  #scheduled = false;
  #gathering: Promise<void> | undefined;

  /** Resolves when what has been written to the file so far is on disk. */
  file(file: string): Promise<void> {
    return this.#request(file, false);
  }

  /** Resolves when the names created, renamed and removed in the folder so far are on disk. */
  folder(folder: string): Promise<void> {
    return this.#request(folder, true);
  }

  /** Both the content of these files and their names. */
  async files(files: Iterable<string>): Promise<void> {
    const syncs = new Set<Promise<void>>();
    for (const file of files) syncs.add(this.file(file)).add(this.folder(path.dirname(file)));
    await Promise.all(syncs);
  }

  /** Resolves shortly, for all who wait at once. Disk work that is not urgent waits for it, and so is done together. */
  nextGroup(): Promise<void> {
    return (this.#gathering ??= sleep(GATHER).then(() => (this.#gathering = undefined)));
  }

  /** Resolves when no group is being gathered. */
  async idle(): Promise<void> {
    await this.#gathering;
  }

  #request(file: string, isFolder: boolean): Promise<void> {
    const waiting = this.#waiting.get(file);
    if (waiting) return waiting.done;
    let start!: () => void;
    const done = new Promise<void>((resolve, reject) => {
      start = () =>
        void syncPath(file, isFolder)
          .then(resolve, reject)
          .finally(() => this.#ended(file));
    });
    this.#waiting.set(file, { done, start });
    if (!this.#scheduled) {
      this.#scheduled = true;
      setImmediate(() => {
        this.#scheduled = false;
        this.#startMore();
      });
    }
    return done;
  }

  #ended(file: string): void {
    this.#running.delete(file);
    this.#startMore();
  }

  #startMore(): void {
    for (const [file, { start }] of this.#waiting) {
      if (this.#running.size >= PARALLEL) return;
      if (this.#running.has(file)) continue;
      this.#waiting.delete(file);
      this.#running.add(file);
      start();
    }
  }
}
