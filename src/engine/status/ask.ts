import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode } from '../../base/errors';
import { exists, removeFile } from '../../tx/files/moves';
import { checkVersion } from '../../tx/format';
import { nodeLives } from '../../tx/nodes/node-folders';
import { newNodeId, pidOf } from '../../tx/nodes/node-id';
import { ANSWER, ANSWER_VERSION, type Mailbox, mailboxesIn, QUESTION } from './mailbox';
import type { EngineStatus } from './status';

const LOOK_EVERY = 15;
/** How long an engine in another container gets to take up a question, if nothing else shows that it lives. */
const BENEFIT_OF_DOUBT = 1000;

/** An engine that runs, and did not answer. */
export interface Unreachable {
  readonly pid: number;
  readonly reason: string;
}

export interface Answers {
  readonly engines: readonly EngineStatus[];
  readonly unreachable: readonly Unreachable[];
}

/** Asks every engine that runs on this state folder, and waits at most `patience` milliseconds. */
export async function askEngines(stateFolder: string, patience: number): Promise<Answers> {
  const self = newNodeId();
  const asked = mailboxesIn(stateFolder, self)
    .filter(({ isAbandoned }) => !isAbandoned)
    .map((mailbox) => {
      const lives = mailbox.isLocal || nodeLives(path.join(stateFolder, 'nodes'), mailbox.node, self);
      return ask(mailbox, lives, patience);
    });
  const answers = (await Promise.all(asked)).filter((answer) => answer !== undefined).sort((a, b) => a.pid - b.pid);
  return {
    engines: answers.filter((answer) => 'routes' in answer),
    unreachable: answers.filter((answer) => 'reason' in answer),
  };
}

/** Nothing if the engine turns out to have ended. */
async function ask(
  { node, folder, isLocal }: Mailbox,
  lives: boolean,
  patience: number,
): Promise<EngineStatus | Unreachable | undefined> {
  const pid = pidOf(node);
  const stem = path.join(folder, randomUUID());
  try {
    fs.writeFileSync(stem + QUESTION, '');
  } catch (error) {
    const code = errorCode(error);
    if (code === 'ENOENT' || !lives) return undefined;
    if (code === 'EACCES' || code === 'EPERM') return { pid, reason: 'it belongs to another user; ask as that user' };
    return { pid, reason: `the question could not be written (${code})` };
  }
  try {
    for (const began = Date.now(); !exists(stem + ANSWER); await sleep(LOOK_EVERY)) {
      const waited = Date.now() - began;
      if (!exists(folder)) return undefined;
      if (!lives && waited >= Math.min(BENEFIT_OF_DOUBT, patience) && exists(stem + QUESTION)) return undefined;
      if (waited < patience) continue;
      const why = isLocal ? 'it is suspended, or one step keeps it busy' : 'if it is on another machine, ask there';
      return { pid, reason: `no answer within ${patience / 1000} s; ${why}` };
    }
    return readAnswer(stem + ANSWER, pid);
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    throw error;
  } finally {
    for (const ending of [QUESTION, '', ANSWER]) removeFile(stem + ending);
  }
}

function readAnswer(file: string, pid: number): EngineStatus {
  const { version, status } = JSON.parse(fs.readFileSync(file, 'utf8')) as { version: unknown; status: EngineStatus };
  checkVersion(version, ANSWER_VERSION, `the answer of process ${pid}`);
  return status;
}
