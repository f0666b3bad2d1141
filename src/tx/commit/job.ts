import { targetsOf } from '../files/file-action';
import type { Database } from '../resource';
import type { Decision } from './decision';

/** How far the work that follows a decision has come. None of these rejects. */
export interface Outcome {
  /** Its effects have been tried once. */
  readonly published: Promise<void>;
  /** Its effects all show; only the input may be left. */
  readonly applied: Promise<void>;
  /** The input is archived, everything is on disk, and the record is pruned. */
  readonly finished: Promise<void>;
  /** Settles with `finished`, or with the first failure that stands in its way. */
  readonly attempted: Promise<{ error: Error; archived: boolean } | undefined>;
}

/** The outcome of a transaction that left nothing to do. */
export const NOTHING_LEFT: Outcome = {
  published: Promise.resolve(),
  applied: Promise.resolve(),
  finished: Promise.resolve(),
  attempted: Promise.resolve(undefined),
};

/** A decision on its way to being finished. */
export class Job implements Outcome {
  readonly published: Promise<void>;
  readonly applied: Promise<void>;
  readonly finished: Promise<void>;
  readonly attempted: Outcome['attempted'];
  markPublished!: () => void;
  markApplied!: () => void;
  markFinished!: () => void;
  markAttempted!: (failure: Awaited<Outcome['attempted']>) => void;

  /** The files that it writes or deletes. */
  readonly targets: readonly string[];
  /** Resolves when the decision is on disk. Set while that is still to come. */
  durable: Promise<void> | undefined;
  inputsReadUntil: Promise<void> | undefined;
  isPrivate = false;
  /** How many of the decision's steps are done. */
  done = 0;
  decided = false;
  failures = 0;
  error: Error | undefined;

  constructor(
    readonly decision: Decision,
    /** Where the record is pruned from: a database, this node's journal, or nowhere if that is another's to do. */
    readonly keptIn: Database | 'journal' | undefined,
  ) {
    this.targets = targetsOf(decision.files);
    this.published = new Promise((resolve) => (this.markPublished = resolve));
    this.applied = new Promise((resolve) => (this.markApplied = resolve));
    this.finished = new Promise((resolve) => (this.markFinished = resolve));
    this.attempted = new Promise((resolve) => (this.markAttempted = resolve));
  }
}
