import { isNativeError } from 'node:util/types';
import { formatPosition, type Position } from './position';

export interface ErrorDetails {
  readonly cause?: unknown;
  /** Where the fault lies. It is put in front of the message. */
  readonly at?: Position;
  /** The Java class that `onException` and `doCatch` take this error for, such as `org.xml.sax.SAXParseException`. */
  readonly javaClass?: string;
}

/** The base of every error that Guanaco raises. A message says where, what was found, and what to do. */
export class GuanacoError extends Error {
  override name = 'GuanacoError';
  /** The message without the position. */
  readonly reason: string;
  readonly at: Position | undefined;
  readonly javaClass: string | undefined;

  constructor(reason: string, { cause, at, javaClass }: ErrorDetails = {}) {
    const place = at ? formatPosition(at) : '';
    super(place ? `${place}: ${reason}` : reason, cause === undefined ? undefined : { cause });
    this.reason = reason;
    this.at = at;
    this.javaClass = javaClass;
  }
}

/** Routes, stylesheets, mappings or settings are wrong. Raised at load wherever that is possible. */
export class ConfigError extends GuanacoError {
  override name = 'ConfigError';
}

/** A message is at fault. Trying it again unchanged gives the same result, so its input is parked. */
export class DataError extends GuanacoError {
  override name = 'DataError';
}

/** Something around the message is down. Its input waits and is tried again. */
export class OutageError extends GuanacoError {
  override name = 'OutageError';
}

/** Like `instanceof Error`, but also true for the errors of another realm, such as Node's own under jest. */
export function isError(value: unknown): value is Error {
  return value instanceof Error || isNativeError(value);
}

/** What was thrown, as an Error. */
export function toError(thrown: unknown): Error {
  return isError(thrown) ? thrown : new Error(String(thrown), { cause: thrown });
}

/** The `code` of a system or driver error, such as `ENOENT`. */
export function errorCode(error: unknown): string | undefined {
  const code = isError(error) && 'code' in error ? error.code : undefined;
  return typeof code === 'string' ? code : undefined;
}

/** The error and its causes, outermost first. */
export function causeChain(error: unknown): Error[] {
  const chain: Error[] = [];
  for (let link = error; isError(link) && !chain.includes(link); link = link.cause) chain.push(link);
  return chain;
}

const OUTAGE_CODES = new Set(
  `ENOSPC EDQUOT EROFS EIO EMFILE ENFILE ENOMEM ESTALE EBUSY
   ECONNREFUSED ECONNRESET ECONNABORTED ETIMEDOUT EPIPE EHOSTUNREACH EHOSTDOWN ENETUNREACH ENETDOWN EAI_AGAIN`.split(
    /\s+/,
  ),
);

/** Whether waiting may cure this failure. The outermost error that gives a verdict decides. */
export function isOutage(error: unknown): boolean {
  for (const link of causeChain(error)) {
    if (link instanceof DataError) return false;
    if (link instanceof OutageError || OUTAGE_CODES.has(errorCode(link) ?? '')) return true;
  }
  return false;
}
