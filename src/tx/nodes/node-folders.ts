import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { errorCode } from '../../base/errors';
import { namesIn } from '../files/moves';
import { NODE_ID, placeOf, processLives, sameHostName } from './node-id';

/** How long a node in another container or on another machine may be silent before it counts as dead. */
const LEASE = 5000;
/** The same for a node whose pid exists, on a system that does not tell whether it is still the same process. */
const LONG_LEASE = 60_000;

/**
 * A folder under `.guanaco/nodes/`. It is named `<node>` while its node runs, `<node>~` if the node stopped with work
 * left, and `<node>~<owner>` while another node recovers it. Renaming is what makes recovery exclusive.
 */
export interface NodeFolder {
  readonly path: string;
  readonly node: string;
  readonly owner: string | undefined;
}

const NAME = new RegExp(`^(${NODE_ID})(?:(~)(${NODE_ID})?)?$`);

export function listNodeFolders(root: string): NodeFolder[] {
  return namesIn(root).flatMap((name) => {
    const match = NAME.exec(name);
    return match ? [{ path: path.join(root, name), node: match[1], owner: match[2] ? match[3] : match[1] }] : [];
  });
}

/** Hands a folder to `owner`, or to nobody. Gives undefined if another node took it first. */
export function handOver(folder: NodeFolder, owner: string | undefined): NodeFolder | undefined {
  const renamed = path.join(path.dirname(folder.path), `${folder.node}~${owner ?? ''}`);
  try {
    fs.renameSync(folder.path, renamed);
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    throw error;
  }
  return { path: renamed, node: folder.node, owner };
}

/** When the node last showed a sign of life; undefined once its folder has gone or been taken over. */
export function lastBeat(root: string, node: string): number | undefined {
  return fs.statSync(path.join(root, node), { throwIfNoEntry: false })?.mtimeMs;
}

/** Whether a node of this project folder lives, as `self` sees it. A paused process on this machine does. */
export function nodeLives(root: string, node: string, self: string): boolean {
  const beat = lastBeat(root, node);
  if (beat === undefined) return false;
  const lives = placeOf(node) === placeOf(self) ? processLives(node) : undefined;
  if (typeof lives === 'boolean') return lives;
  if (sameHostName(node, self) && beat < Date.now() - os.uptime() * 1000) return false;
  return Date.now() - beat < (lives === 'maybe' ? LONG_LEASE : LEASE);
}
