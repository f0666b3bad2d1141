// What passes between an engine and its worker threads. All of it survives structured cloning.
import { ConfigError, DataError, errorCode, GuanacoError, OutageError, toError } from '../../base/errors';
import type { Position } from '../../base/position';
import type { XmlOptions } from '../../xml/options';

/** An engine's XML options, without its cache. */
export type XmlSettings = Pick<XmlOptions, 'dtdRoots' | 'catalogs' | 'limits'>;

export interface Document {
  readonly content: Uint8Array | string;
  readonly file: string | undefined;
  readonly charset: string | undefined;
}

/** A stylesheet or schema. A worker compiles it when it first meets its id. */
export interface Resource {
  readonly id: string;
  readonly file: string;
  /** As it was at load. */
  readonly text: string;
  /** The folders that it may read from, the project's first. */
  readonly roots: readonly string[];
  readonly xml: XmlSettings;
}

interface Failure {
  readonly name: string;
  readonly reason: string;
  readonly at: Position | undefined;
  readonly javaClass: string | undefined;
  readonly code: string | undefined;
}

/** `messages` are what the job had to say, also if it then failed. */
export type Reply<Result> = ({ readonly result: Result } | { readonly failure: Failure }) & {
  readonly messages: string[];
};

export function toFailure(thrown: unknown): Failure {
  const error = toError(thrown);
  const own = error instanceof GuanacoError ? error : undefined;
  const name = [ConfigError, DataError, OutageError].findIndex((kind) => error instanceof kind);
  return {
    name: ['ConfigError', 'DataError', 'OutageError'][name] ?? error.name,
    reason: own?.reason ?? error.message,
    at: own?.at,
    javaClass: own?.javaClass,
    code: errorCode(error),
  };
}

export function fromFailure({ name, reason, at, javaClass, code }: Failure): Error {
  const Kind = { ConfigError, DataError, OutageError }[name];
  return Kind ? new Kind(reason, { at, javaClass }) : Object.assign(new Error(reason), { name, code });
}

/** Larger than any buffer that Node cuts from its shared pool, so the memory is the buffer's own to give away. */
export const WORTH_TRANSFERRING = 64 * 1024;
