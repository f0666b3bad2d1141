import type { Facts } from '../storage';

/** The files of one poll. */
export interface Poll {
  size: number;
  taken: number;
}

/** A done-file, and how many of the files that it announces still need it. */
export interface DoneFile {
  readonly file: string;
  readonly identity: string;
  /** Those that have not ended. */
  unfinished: number;
  /** Those that have neither ended nor begun to commit. */
  uncommitted: number;
}

/** What is on record about a file that `preMove` has moved and that is not done. */
export interface PreMoved {
  /** The name under which it came. */
  readonly name: string;
  /** The id under which it was claimed. */
  readonly id: string;
  readonly time: number;
}

/** A file that a scan has seen. A backlog keeps one for each file. */
export interface Candidate {
  /** Its path from the endpoint's folder. */
  readonly name: string;
  readonly facts: Facts;
  /** From when it counts as quiet, on the engine's clock. */
  readonly readyAt: number;
  /** Set once it has been seen to change: when it was first seen, and its own time of change then. */
  writing?: { readonly since: number; readonly stamp: number };
  linked?: boolean;
  key?: string;
  doneFile?: DoneFile;
  preMoved?: PreMoved;
  /** Set when it is first taken, and kept if it has to be taken again. */
  place?: { readonly poll: Poll; readonly index: number; readonly serial: number };
}
