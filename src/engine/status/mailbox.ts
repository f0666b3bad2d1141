// How `guanaco status` reaches an engine that has no port. Each engine has a folder `.guanaco/status/<node>`, open only
// to its user, and watches it. An empty file `<name>.ask` there is answered by a file `<name>.json`. Unlike a socket,
// this works at any length of path, on every system, and leaves nothing that a copy of the project trips over.
import fs from 'node:fs';
import path from 'node:path';
import { errorCode, toError } from '../../base/errors';
import { namesIn } from '../../tx/files/moves';
import { NODE_ID, placeOf, processLives } from '../../tx/nodes/node-id';
import type { Runtime } from '../runtime';
import { transactions } from '../transactions/service';
import { statusOf } from './report';

export const ANSWER_VERSION = 1;
export const QUESTION = '.ask';
export const ANSWER = '.json';
/** How often the folder is read where the system cannot watch it. */
const LOOK_EVERY = 500;

export interface Mailbox {
  readonly node: string;
  readonly folder: string;
  /** Whether its engine was a process that the node `self` can see. */
  readonly isLocal: boolean;
  readonly isAbandoned: boolean;
}

export function mailboxesIn(stateFolder: string, self: string): Mailbox[] {
  const root = path.join(stateFolder, 'status');
  return namesIn(root)
    .filter((name) => new RegExp(`^${NODE_ID}$`).test(name))
    .map((node) => {
      const isLocal = placeOf(node) === placeOf(self);
      return { node, folder: path.join(root, node), isLocal, isAbandoned: isLocal && !processLives(node) };
    });
}

/** Answers questions until the engine has stopped. An engine that cannot, as in a read-only folder, runs all the same. */
export function openMailbox(runtime: Runtime): void {
  const { stateFolder, logger, events$ } = runtime.context;
  const { id } = runtime.context.service(transactions).coordinator.nodes;
  const folder = path.join(stateFolder, 'status', id);
  const report = (error: unknown): void =>
    logger.warn({ err: error }, `guanaco status may not reach this engine: ${toError(error).message}`);
  const remove = (mailbox: string): void => {
    try {
      fs.rmSync(mailbox, { recursive: true, force: true, maxRetries: 3 });
    } catch (error) {
      logger.debug({ err: error }, `${mailbox} could not be removed`);
    }
  };
  try {
    fs.mkdirSync(path.dirname(folder), { recursive: true });
    fs.mkdirSync(folder, { mode: 0o700 });
    for (const other of mailboxesIn(stateFolder, id)) if (other.isAbandoned) remove(other.folder);
  } catch (error) {
    return report(error);
  }
  const look = (): void => void answerQuestions(folder, runtime).catch(report);
  const endWatch = watch(folder, look);
  // A question may have come before the watch began.
  look();
  events$.subscribe({
    complete() {
      endWatch();
      remove(folder);
    },
  });
}

function watch(folder: string, look: () => void): () => void {
  let watcher: fs.FSWatcher | undefined;
  let timer: NodeJS.Timeout | undefined;
  const poll = (): void => void (timer ??= setInterval(look, LOOK_EVERY).unref());
  try {
    watcher = fs.watch(folder, { persistent: false }, look).on('error', poll);
  } catch {
    poll();
  }
  return () => {
    watcher?.close();
    clearInterval(timer);
  };
}

async function answerQuestions(folder: string, runtime: Runtime): Promise<void> {
  const questions = namesIn(folder).filter((name) => name.endsWith(QUESTION));
  if (questions.length === 0) return;
  const stems = questions.map((name) => path.join(folder, path.basename(name, QUESTION)));
  // A question is renamed while it is being answered. One that its asker withdraws meanwhile gets no answer.
  const eachStillAsked = (step: (stem: string) => void): void => {
    for (const stem of stems) {
      try {
        step(stem);
      } catch (error) {
        if (errorCode(error) !== 'ENOENT') throw error;
      }
    }
  };
  eachStillAsked((stem) => fs.renameSync(stem + QUESTION, stem));
  const text = JSON.stringify({ version: ANSWER_VERSION, status: await statusOf(runtime) });
  eachStillAsked((stem) => {
    fs.unlinkSync(stem);
    fs.writeFileSync(stem, text);
    fs.renameSync(stem, stem + ANSWER);
  });
}
