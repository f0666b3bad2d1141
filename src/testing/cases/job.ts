import type { Address } from '../../dao/stores/sql/settings';
import type { EngineOptions } from '../../project/options';

/** By entity or table. */
export type Rows = Record<string, Record<string, unknown>[]>;

/** One run of a case, which a process of its own does in the scratch folder. */
export interface Job {
  readonly project: Pick<EngineOptions, 'routes' | 'properties'>;
  readonly database: Address | undefined;
  /** SQL that makes the tables which no entity defines. */
  readonly setup: string;
  readonly givenRows: Rows;
  /** Set on the run after a kill, whose database is already set up. */
  readonly recovering?: boolean;
  /** The process kills itself when it passes this point for this time. */
  readonly killAt?: Passing;
}

export interface Passing {
  readonly point: string;
  readonly time: number;
}

export interface JobResult {
  readonly rows: Rows;
  /** For each entity, the properties whose values the database or the clock chooses. */
  readonly generated: Record<string, string[]>;
  /** How often each point was passed. */
  readonly points: Record<string, number>;
  /** How often each file was written, by its name in the scratch folder. */
  readonly writes: Record<string, number>;
  /** The warnings and errors that were logged. */
  readonly complaints: string[];
}

export const JOB_FILE = '.guanaco/job.json';
export const RESULT_FILE = '.guanaco/result.json';
/** Left by a process that is about to kill itself. Not every system tells a kill from another end. */
export const KILLED_FILE = '.guanaco/killed';
