import { InvalidArgumentError, Option } from 'commander';
import { toError } from '../base/errors';
import { parseDuration } from '../engine/load/scalars';

function milliseconds(text: string): number {
  let duration: number;
  try {
    duration = Number.isNaN(Number(text)) ? parseDuration(text) : Math.ceil(Number(text) * 1000);
  } catch (error) {
    throw new InvalidArgumentError(toError(error).message);
  }
  if (!(duration > 0 && duration < 2 ** 31)) throw new InvalidArgumentError('Give a time such as 30, 500ms or 2m.');
  return duration;
}

/** `--timeout`, in milliseconds. Unlike in a route, a bare number counts seconds. */
export function timeoutOption(description: string, usual: string): Option {
  return new Option('--timeout <time>', `${description}: seconds, or such as 2m`)
    .argParser(milliseconds)
    .default(milliseconds(usual), usual);
}
