import type { SchedulerLike } from 'rxjs';
import type { Logger } from '../base/logger';
import type { DaoFactory } from '../dao/factory';
import type { RouteBuilder } from '../dsl/builder';
import type { Plugin } from '../engine/plugin/definitions';

/** The path of a route file or of a folder of them, or a route made with `from`. */
export type RouteSource = string | RouteBuilder;

export interface EngineOptions {
  /** `routes` by default. */
  readonly routes?: RouteSource | readonly RouteSource[];
  /** The project folder, where relative paths start; the working directory by default. */
  readonly folder?: string;
  /** Functions, objects or classes, by the id that routes call them. They replace definitions of the same id. */
  readonly beans?: Readonly<Record<string, unknown>>;
  /** Classes by the name that definitions give in `class`: the whole name, or its last part. */
  readonly classes?: Readonly<Record<string, unknown>>;
  /** A data model defined in code, as the factory `default`. It must not have been used yet; the engine shuts it down. */
  readonly daoFactory?: DaoFactory;
  /** Values for placeholders and settings. They come before those of the environment and of files. */
  readonly properties?: Readonly<Record<string, string | number | boolean>>;
  /** Steps, components, languages and formats of your own. */
  readonly plugins?: readonly Plugin[];
  /** Without one, the engine prints nothing. */
  readonly logger?: Logger;
  /** The clock and timers of all timed patterns; real time by default. */
  readonly scheduler?: SchedulerLike;
}

export const ENGINE_OPTIONS: readonly (keyof EngineOptions)[] = [
  'routes',
  'folder',
  'beans',
  'classes',
  'daoFactory',
  'properties',
  'plugins',
  'logger',
  'scheduler',
];
