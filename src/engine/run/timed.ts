import { type Awaitable, isPromise } from '../../base/awaitable';
import { toError } from '../../base/errors';
import type { Processor } from '../plugin/contracts';

/** Does some work and then tells `ended` of its failure, if any. Work that needs no promise is given none. */
export function watched(work: () => Awaitable<void>, ended: (failure?: Error) => void): Awaitable<void> {
  const failed = (thrown: unknown): never => {
    ended(toError(thrown));
    throw thrown;
  };
  let result: Awaitable<void>;
  try {
    result = work();
  } catch (thrown) {
    return failed(thrown);
  }
  return isPromise(result) ? result.then(() => ended(), failed) : ended();
}

/** Tells `record` how long each call of a processor took. */
export function timed(processor: Processor, record: (milliseconds: number, failed: boolean) => void): Processor {
  return (exchange) => {
    const began = performance.now();
    return watched(
      () => processor(exchange),
      (failure) => record(performance.now() - began, failure !== undefined),
    );
  };
}
