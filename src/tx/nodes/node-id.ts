import { createHash, randomInt } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import { errorCode } from '../../base/errors';

// A node is one transaction manager in one process. Its id says which process, so that whoever meets the id (on a
// folder, a staged file, a decision record) can tell whether the process lives. In base 36:
// host (3), boot (3), pid namespace (3), pid (5), start time (5), random (3).

export const NODE_ID = '[0-9a-z]{22}';

const UNKNOWN_START = '00000';

function digits(value: number, width: number): string {
  return (value % 36 ** width).toString(36).padStart(width, '0');
}

/** Reads a fact that only Linux offers. */
function linux(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}

/** The state and start time of a process, if /proc shows it. */
function processStat(pid: number | 'self'): { ended: boolean; start: string } | undefined {
  const stat = linux(() => fs.readFileSync(`/proc/${pid}/stat`, 'latin1'));
  if (stat === '') return undefined;
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  // A killed process is a zombie as soon as its first thread has ended; the others may still be writing.
  return { ended: 'ZX'.includes(fields[0]) && Number(fields[17]) <= 1, start: digits(Number(fields[19]), 5) };
}

export function newNodeId(): string {
  const place = [
    os.hostname(),
    linux(() => fs.readFileSync('/proc/sys/kernel/random/boot_id', 'latin1')),
    linux(() => fs.readlinkSync('/proc/self/ns/pid')),
  ].map((fact) => digits(createHash('sha256').update(fact).digest().readUInt32BE(), 3));
  const start = processStat('self')?.start ?? UNKNOWN_START;
  return place.join('') + digits(process.pid, 5) + start + digits(randomInt(36 ** 3), 3);
}

/** Equal for nodes that can see each other's processes. */
export function placeOf(id: string): string {
  return id.slice(0, 9);
}

export function sameHostName(a: string, b: string): boolean {
  return a.slice(0, 3) === b.slice(0, 3);
}

export function pidOf(id: string): number {
  return parseInt(id.slice(9, 14), 36);
}

/** For a node in this place. `maybe`: some process has its pid, and the system does not tell when that one started. */
export function processLives(id: string): boolean | 'maybe' {
  const start = id.slice(14, 19);
  const stat = start === UNKNOWN_START ? undefined : processStat(pidOf(id));
  if (stat) return !stat.ended && stat.start === start;
  try {
    process.kill(pidOf(id), 0);
    return 'maybe';
  } catch (error) {
    return errorCode(error) === 'EPERM' && 'maybe';
  }
}
