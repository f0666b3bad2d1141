import { STATUS_CODES } from 'node:http';

export const PROBLEM_TYPE = 'application/problem+json';

/** The body of a failure, as RFC 9457 describes it. */
export function problem(status: number, detail: string): string {
  return JSON.stringify({ status, title: STATUS_CODES[status], detail });
}
