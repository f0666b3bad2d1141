import { STATUS_CODES } from 'node:http';
import { DataError, isOutage } from '../../base/errors';
import {
  ConstraintError,
  type FieldProblem,
  ObjectNotFoundError,
  StaleObjectError,
  ValidationError,
} from '../../dao/errors';
import { isConflict } from '../../tx/errors';

/** A fault of the request, in words that the caller may see. */
export class RequestError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly errors?: readonly FieldProblem[],
  ) {
    super(message);
  }
}

/** The body of every failure, as RFC 9457 describes it. */
export interface Problem {
  readonly status: number;
  readonly title: string | undefined;
  readonly detail: string;
  readonly errors?: readonly FieldProblem[];
}

const REFUSALS = {
  unique: 'another object has the same key or unique value',
  reference: 'a reference leads to no object, or other objects still refer to this one',
  other: 'the store refused the change',
};

function problem(status: number, detail: string, errors?: readonly FieldProblem[]): Problem {
  return { status, title: STATUS_CODES[status], detail, errors };
}

/** What the caller is told. A store's own words, which name tables, files and other people's values, are not. */
export function answerTo(error: unknown): Problem {
  if (error instanceof RequestError) return problem(error.status, error.message, error.errors);
  if (error instanceof ValidationError) return problem(422, error.reason, error.problems);
  if (error instanceof ObjectNotFoundError) return problem(404, error.reason);
  if (error instanceof StaleObjectError) return problem(409, error.reason);
  if (error instanceof ConstraintError) return problem(409, REFUSALS[error.constraint]);
  if (isOutage(error) || isConflict(error)) return problem(503, 'the store cannot be used just now; try again');
  // What a hook throws to refuse a change.
  if (error instanceof DataError && !error.at && !error.cause) return problem(422, error.reason);
  const { statusCode = 500, code = '' } = error as { statusCode?: number; code?: unknown };
  if (statusCode === 415) return problem(415, 'send JSON, with the header Content-Type: application/json');
  if (String(code).startsWith('FST_') && statusCode < 500) return problem(statusCode, (error as Error).message);
  return problem(500, 'the request failed; the cause is in the log');
}
