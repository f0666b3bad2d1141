import fs from 'node:fs';
import path from 'node:path';
import { andThen, type Awaitable } from '../../base/awaitable';
import { errorCode, OutageError } from '../../base/errors';
import type { CrashHook } from '../crash-points';
import { appendStaged } from './append';
import type { ArchiveAction, FileAction, IfExists } from './file-action';
import { exists, finishMove, freeName, identityAt, moveKeepingBoth, removeFile } from './moves';
import { stagedPath } from './staged-files';
import type { Syncer } from './syncer';

/** A missing file means that its action is done, unless the whole folder is missing: a share that is not mounted. */
function isDone(file: string): boolean {
  if (exists(file)) return false;
  const folder = path.dirname(file);
  if (fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return true;
  throw new OutageError(
    `a commit cannot be finished while the folder ${folder} is missing; mount it, or create it if it was removed on purpose`,
  );
}

function publish(staged: string, target: string, ifExists: IfExists = 'replace'): Awaitable<void> {
  if (ifExists !== 'replace') {
    if (isDone(staged)) return;
    if (typeof ifExists === 'object') {
      const moved = exists(target) ? moveKeepingBoth(target, ifExists.moveTo) : finishMove(target, ifExists.moveTo);
      return andThen(moved, () => publish(staged, target));
    }
    if (ifExists === 'discard' && exists(target)) return removeFile(staged);
    target = freeName(target);
  }
  try {
    fs.renameSync(staged, target);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT' || !isDone(staged)) throw error;
  }
}

function archive({ target, identity, to }: ArchiveAction): Awaitable<unknown> {
  if (identityAt(target) === identity) return to === undefined ? removeFile(target) : moveKeepingBoth(target, to);
  isDone(target);
  return to === undefined ? undefined : finishMove(target, to);
}

/** Carries out an action, or does nothing if it has been carried out. */
export function applyFileAction(action: FileAction, syncer: Syncer, at: CrashHook): Awaitable<unknown> {
  if (action.op === 'archive') return archive(action);
  const staged = stagedPath(action);
  if (action.op === 'publish') return publish(staged, action.target, action.ifExists);
  if (isDone(staged) && action.op === 'delete') return undefined;
  if (action.op === 'append') return appendStaged(staged, action.target, syncer, at);
  removeFile(action.target);
  return removeFile(staged);
}

/** The folders whose names an action changes. */
export function changedFolders(action: FileAction): string[] {
  const other = movedTo(action);
  return [action.target, ...(other === undefined ? [] : [other])].map((file) => path.dirname(file));
}

/** Where an action puts the file that was at its target, if anywhere. */
function movedTo(action: FileAction): string | undefined {
  if (action.op === 'archive') return action.to;
  return action.op === 'publish' && typeof action.ifExists === 'object' ? action.ifExists.moveTo : undefined;
}
