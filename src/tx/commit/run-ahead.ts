import type { Disk } from '../disk/disk';
import type { FileAction } from '../files/file-action';
import type { Job } from './job';

// During a backlog, the disk's thread makes the moves of many jobs at once. It only advances `job.done`: whatever it
// leaves, a failure above all, the finisher then does in its usual way, and every action can be repeated.

const MOST_JOBS = 256;
/** The finisher's step 0 waits for the job's turn. With no job stuck, the order of the queue sees to that. */
const FIRST_FILE_STEP = 1;

function isPlain({ decision, isPrivate, failures }: Job): boolean {
  return isPrivate && failures === 0 && decision.prepared.length + decision.actions.length === 0;
}

/** Takes from the head of the queue the jobs that only change local files. */
export function takePlainJobs(queue: Job[]): Job[] {
  let count = 0;
  while (count < queue.length && count < MOST_JOBS && isPlain(queue[count])) count++;
  return queue.splice(0, count);
}

/** The input stays for as long as something may read it. */
function dueActions({ decision, done, inputsReadUntil }: Job): FileAction[] {
  const left = decision.files.slice(Math.max(0, done - FIRST_FILE_STEP));
  return inputsReadUntil ? left.filter(({ op }) => op !== 'archive') : left;
}

export async function runAhead(jobs: readonly Job[], disk: Disk): Promise<void> {
  const durable = await Promise.allSettled(jobs.flatMap((job) => job.durable ?? []));
  if (durable.some(({ status }) => status === 'rejected')) return;
  const due = jobs.map(dueActions);
  let done = await disk.apply(due.flat());
  for (const [index, job] of jobs.entries()) {
    const own = Math.min(done, due[index].length);
    if (own > 0) job.done = Math.max(job.done, FIRST_FILE_STEP) + own;
    done -= own;
  }
}
