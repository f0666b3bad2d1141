import { andThen, type Awaitable } from '../../../base/awaitable';
import { exists } from '../../../tx/files/moves';
import type { StagedFiles } from '../../../tx/files/staged-files';
import type { Output } from '../storage';

async function replaceMoving(output: Output, moveTo: string, files: StagedFiles): Promise<void> {
  const { target, content, mode, modified } = output;
  if (await files.exists(target)) await files.delete(moveTo);
  await files.write(target, content, { ifExists: { moveTo }, mode, modified });
}

function stageFile(output: Output, files: StagedFiles): Awaitable<void> {
  const { target, content, existing, moveExisting, mode, modified } = output;
  if (existing === 'append') return files.append(target, content);
  if (moveExisting !== undefined) return replaceMoving(output, moveExisting, files);
  return files.write(target, content, { ifExists: existing === 'keep' ? 'keep-both' : 'replace', mode, modified });
}

/** Writes in a transaction. It stages under names of its own, so of a route's temporary name only a leftover matters. */
export function stage(output: Output, files: StagedFiles): Awaitable<void> {
  const { temporary, doneFile } = output;
  const tidied = temporary !== undefined && exists(temporary) ? files.delete(temporary) : undefined;
  const staged = andThen(tidied, () => stageFile(output, files));
  return doneFile === undefined ? staged : andThen(staged, () => files.write(doneFile, ''));
}
