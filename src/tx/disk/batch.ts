import fs from 'node:fs';
import path from 'node:path';
import { isPromise } from '../../base/awaitable';
import { errorCode, isOutage, toError } from '../../base/errors';
import { asOutageIfDenied } from '../errors';
import { applyFileAction } from '../files/apply';
import type { FileAction } from '../files/file-action';
import { identityAt, moveKeepingBoth, removeFile } from '../files/moves';
import { Syncer } from '../files/syncer';
import { type Attributes, finish, openNew, writeAll } from './descriptors';

// A batch and its answer are plain data, so that it runs alike on the main thread and on a worker.

export interface Publishing extends Attributes {
  readonly queue: string | undefined;
  readonly temporary: string;
  readonly target: string;
  readonly doneFile: string | undefined;
  /** How many of the batch's bytes are this file's. */
  readonly size: number;
}

/** Takes a file away, if it still has this identity. */
export interface Archiving {
  readonly file: string;
  readonly identity: string;
  /** Where it goes; a file already there is kept too. Without it, the file is deleted. */
  readonly to?: string;
}

export type Archived = 'archived' | 'gone' | 'changed';

export type Batch =
  | { readonly kind: 'publish'; readonly jobs: readonly Publishing[]; readonly bytes: Uint8Array }
  | { readonly kind: 'sync'; readonly jobs: readonly string[] }
  | { readonly kind: 'archive'; readonly jobs: readonly Archiving[] }
  | { readonly kind: 'apply'; readonly jobs: readonly FileAction[] };

export interface Fault {
  readonly message: string;
  readonly code: string | undefined;
}

/** One for each job. */
export type Result = Archived | Fault | undefined;

function faultOf(error: unknown): Fault {
  return { message: toError(error).message, code: errorCode(error) };
}

/** Writes, syncs and renames files, and syncs their folders. An outage also fails the rest of its queue. */
class Publication {
  readonly results: (Fault | undefined)[];
  readonly #descriptors: (number | undefined)[] = [];
  readonly #folders = new Set<string>();

  constructor(private readonly jobs: readonly Publishing[]) {
    this.results = jobs.map(() => undefined);
  }

  async run(bytes: Uint8Array): Promise<void> {
    let end = 0;
    const ends = this.jobs.map(({ size }) => (end += size));
    const syncs: Promise<void>[] = [];
    this.#each((job, index) => {
      const descriptor = (this.#descriptors[index] = openNew(job.temporary, this.#folders));
      writeAll(descriptor, bytes.subarray(ends[index] - job.size, ends[index]));
      finish(descriptor, job);
    });
    this.#each((_, index) => syncs.push(this.#sync(index)));
    await Promise.all(syncs);
    this.#descriptors.forEach((descriptor, index) => this.#attempt(index, () => fs.closeSync(descriptor!)));
    this.#each(({ temporary, target }) => {
      fs.renameSync(temporary, target);
      this.#folders.add(path.dirname(target));
    });
    this.#each(({ doneFile }) => doneFile !== undefined && fs.closeSync(openNew(doneFile, this.#folders)));
    this.#descriptors.forEach((_, index) => {
      if (this.results[index]) this.#attempt(index, () => removeFile(this.jobs[index].temporary));
    });
    const syncer = new Syncer();
    await Promise.all([...this.#folders].map((folder) => syncer.folder(folder))).catch((error: unknown) =>
      this.jobs.forEach((_, index) => (this.results[index] ??= faultOf(error))),
    );
  }

  #sync(index: number): Promise<void> {
    return new Promise((resolve) =>
      fs.fdatasync(this.#descriptors[index]!, (error) => resolve(error ? this.#failFrom(index, error) : undefined)),
    );
  }

  #each(step: (job: Publishing, index: number) => unknown): void {
    this.jobs.forEach((job, index) => this.results[index] ?? this.#attempt(index, () => step(job, index)));
  }

  #attempt(index: number, step: () => unknown): void {
    try {
      step();
    } catch (error) {
      if (isOutage(asOutageIfDenied(error))) this.#failFrom(index, error);
      else this.results[index] ??= faultOf(error);
    }
  }

  #failFrom(first: number, error: unknown): void {
    for (let index = first; index < this.jobs.length; index++) {
      if (this.jobs[index].queue === this.jobs[first].queue) this.results[index] ??= faultOf(error);
    }
  }
}

function sync(files: readonly string[]): Promise<Result[]> {
  const syncer = new Syncer();
  return Promise.all(files.map((file) => syncer.files([file]).then(() => undefined, faultOf)));
}

async function archive(jobs: readonly Archiving[]): Promise<Result[]> {
  const results: Result[] = [];
  for (const { file, identity, to } of jobs) {
    try {
      const found = identityAt(file);
      const moving = found === identity ? (to === undefined ? removeFile(file) : moveKeepingBoth(file, to)) : undefined;
      if (typeof moving === 'object') await moving;
      // With its folder missing, a file has not gone but is out of reach.
      if (found === undefined) fs.statSync(path.dirname(file));
      results.push(found === identity ? 'archived' : found === undefined ? 'gone' : 'changed');
    } catch (error) {
      results.push(faultOf(error));
    }
  }
  return results;
}

/** The first action that fails fails the rest, which may depend on it. */
async function apply(actions: readonly FileAction[]): Promise<Result[]> {
  const syncer = new Syncer();
  let done = 0;
  try {
    for (; done < actions.length; done++) {
      const applying = applyFileAction(actions[done], syncer, () => undefined);
      if (isPromise(applying)) await applying;
    }
    return actions.map(() => undefined);
  } catch (error) {
    return actions.map((_, index) => (index < done ? undefined : faultOf(error)));
  }
}

/** Never rejects. */
export async function runBatch(batch: Batch): Promise<Result[]> {
  if (batch.kind === 'sync') return sync(batch.jobs);
  if (batch.kind === 'archive') return archive(batch.jobs);
  if (batch.kind === 'apply') return apply(batch.jobs);
  const publication = new Publication(batch.jobs);
  await publication.run(batch.bytes);
  return publication.results;
}
