import type { Processor } from '../plugin/contracts';
import type { ExchangePattern } from './exchange';

/** Gives a message this pattern for as long as `send` has it. */
export function withPattern(send: Processor, pattern: ExchangePattern | undefined): Processor {
  if (!pattern) return send;
  return async (exchange) => {
    const before = exchange.pattern;
    exchange.pattern = pattern;
    try {
      await send(exchange);
    } finally {
      exchange.pattern = before;
    }
  };
}
