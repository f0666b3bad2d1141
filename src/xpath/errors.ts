import { ConfigError, isError } from '../base/errors';

/** An expression breaks the grammar, or calls a function that is not there or calls it wrongly. */
export class ExpressionError extends ConfigError {
  /** @param later Whether the fault is something that XPath 2 or 3 would accept. */
  constructor(
    reason: string,
    readonly later = false,
  ) {
    super(reason);
  }
}

export function isStackOverflow(error: unknown): boolean {
  return isError(error) && error.name === 'RangeError' && error.message.includes('call stack');
}

/** Runs a stage of a compiler, and refuses input that is nested too deeply for it. */
export function withinStack<T>(what: string, stage: () => T): T {
  try {
    return stage();
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
    throw new ConfigError(`${what} is nested too deeply to compile; split it up`, { cause: error });
  }
}
