// What `engine.status()` gives. This file imports nothing, because the console's page reads it too.

/** How many of its waiting files a folder tells of. */
export const MOST_REPORTED = 1000;

export interface RouteStatus {
  readonly id: string;
  readonly description?: string;
  /** The URI that it reads, with passwords hidden. */
  readonly from: string;
  readonly state: 'stopped' | 'running' | 'paused';
  /** Messages since the start, those that another route handed to it included. */
  readonly completed: number;
  readonly failed: number;
  /** The inputs that it has taken and not yet acknowledged, oldest first. */
  readonly underWay: readonly { readonly name: string; readonly milliseconds: number }[];
  /** How many inputs its source knows to be ready. */
  readonly backlog: number;
  /** The inputs that are there but not being handled. A folder tells of its first 1,000. */
  readonly waiting: readonly { readonly name: string; readonly reason: string }[];
}

export interface OutageStatus {
  /** A folder, database or broker. */
  readonly resource: string;
  readonly reason: string;
  /** ISO 8601. */
  readonly since: string;
}

/** One engine at one moment. Later releases may add fields. */
export interface EngineStatus {
  /** The id of its first `camelContext`. */
  readonly name: string;
  readonly state: 'loaded' | 'starting' | 'running' | 'stopping' | 'stopped';
  readonly host: string;
  readonly pid: number;
  /** ISO 8601. */
  readonly startedAt?: string;
  readonly routes: readonly RouteStatus[];
  readonly outages: readonly OutageStatus[];
  /** How many failed messages are on record. Missing while their store cannot be asked. */
  readonly failedMessages?: number;
}
