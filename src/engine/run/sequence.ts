import { type Awaitable, isPromise } from '../../base/awaitable';
import type { Exchange } from '../message/exchange';
import type { Processor, Steps } from '../plugin/contracts';

/** Runs steps one after the other, without a promise for as long as none of them needs one. */
export function sequence(each: readonly Processor[]): Steps {
  async function finish(exchange: Exchange, pending: Promise<void>, from: number): Promise<void> {
    await pending;
    for (let index = from; index < each.length && !exchange.stopped; index++) {
      const result = each[index](exchange);
      if (isPromise(result)) await result;
    }
  }

  function run(exchange: Exchange): Awaitable<void> {
    for (let index = 0; index < each.length && !exchange.stopped; index++) {
      const result = each[index](exchange);
      if (isPromise(result)) return index === each.length - 1 ? result : finish(exchange, result, index + 1);
    }
    return undefined;
  }

  return Object.assign(run, { each });
}

/** `try` and `catch` around a processor that may or may not return a promise. */
export function catching(
  processor: Processor,
  onError: (thrown: unknown, exchange: Exchange) => Awaitable<void>,
): Processor {
  return (exchange) => {
    let result: Awaitable<void>;
    try {
      result = processor(exchange);
    } catch (thrown) {
      return onError(thrown, exchange);
    }
    return isPromise(result) ? result.then(undefined, (thrown: unknown) => onError(thrown, exchange)) : undefined;
  };
}
