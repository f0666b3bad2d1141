import { andThen, type Awaitable } from '../base/awaitable';
import { PlacedPart, placedPartsOf } from '../base/placed-parts';
import { originOf } from '../base/record-origin';
import { isAsyncIterable } from '../base/values';
import { Exchange } from '../engine/message/exchange';
import type { Processor } from '../engine/plugin/contracts';
import { defineSettings, defineStep } from '../engine/plugin/definitions';
import { option } from '../engine/plugin/options';
import type { Branch, Branches } from './fan-out/branch';
import { fanOut } from './fan-out/fan-out';
import { fanOutOptions, planFanOut } from './fan-out/options';
import { type Items, itemsOf } from './items';

/** The parts of one message. It reads one item ahead, to know which part is the last. */
class Parts implements Branches {
  readonly close: Branches['close'];
  readonly #iterator: Iterator<unknown> | AsyncIterator<unknown>;
  #ahead: IteratorResult<unknown> | undefined;
  #index = 0;

  constructor(
    private readonly input: Exchange,
    private readonly steps: Processor,
    items: Items,
    readonly total: number | undefined,
  ) {
    this.#iterator = isAsyncIterable(items) ? items[Symbol.asyncIterator]() : items[Symbol.iterator]();
    this.close = this.#iterator.return?.bind(this.#iterator);
  }

  next(): Awaitable<Branch | undefined> {
    const current = this.#ahead;
    if (current?.done) return undefined;
    return andThen(this.#iterator.next(), (ahead) => {
      this.#ahead = ahead;
      return current ? this.#branch(current.value, ahead.done === true) : this.next();
    });
  }

  #branch(item: unknown, isLast: boolean): Branch {
    const isPlaced = item instanceof PlacedPart;
    const exchange = this.#part(isPlaced ? item.text : item, isLast);
    return { exchange, steps: this.steps, origin: isPlaced ? item.at : originOf(item) };
  }

  #part(item: unknown, isLast: boolean): Exchange {
    const part = this.input.copy();
    if (item instanceof Exchange) part.restore(item.snapshot());
    else part.body = item;
    const size = this.total ?? (isLast ? this.#index + 1 : undefined);
    part.properties.set('CamelSplitIndex', this.#index++).set('CamelSplitComplete', isLast);
    if (size === undefined) part.properties.delete('CamelSplitSize');
    else part.properties.set('CamelSplitSize', size);
    return part;
  }
}

export const splitSettings = defineSettings({
  name: 'split',
  doc: 'How `split` reads a stream.',
  options: {
    maxCounted: option
      .integer('A split that is not `streaming` reads this many parts ahead, to tell each how many there are.', {
        min: 0,
      })
      .default(100_000),
  },
});

interface Counted {
  readonly all: Items;
  readonly total: number | undefined;
}

async function countedStream(items: AsyncIterable<unknown>, most: number): Promise<Counted> {
  const rest = items[Symbol.asyncIterator]();
  const first: unknown[] = [];
  while (first.length <= most) {
    const next = await rest.next();
    if (next.done) return { all: first, total: first.length };
    first.push(next.value);
  }
  first.reverse();
  const all: AsyncIterableIterator<unknown> = {
    [Symbol.asyncIterator]: () => all,
    next: () => (first.length > 0 ? Promise.resolve({ value: first.pop() }) : rest.next()),
    return: rest.return?.bind(rest),
  };
  return { all, total: undefined };
}

function counted(items: Items, most: number): Awaitable<Counted> {
  if (isAsyncIterable(items)) return countedStream(items, most);
  const all = [...items];
  return { all, total: all.length };
}

export const split = defineStep({
  name: 'split',
  doc: 'Runs its steps on each part of a list, stream, map or text. Without a strategy, the whole message then goes on.',
  options: {
    expression: option.expression('Gives the parts.').required(),
    delimiter: option
      .text('Where a text is cut. `false` leaves text whole, and `single` makes one part of anything.')
      .default(','),
    ...fanOutOptions,
    steps: option.steps('Run for each part.'),
  },
  create(options, context) {
    const { expression, delimiter, streaming, steps } = options;
    const { maxCounted } = context.settings(splitSettings);
    const plan = planFanOut(options, context);

    function run(exchange: Exchange, items: Items): Awaitable<void> {
      if (streaming) return fanOut(plan, exchange, new Parts(exchange, steps, items, undefined));
      return andThen(counted(items, maxCounted), ({ all, total }) =>
        fanOut(plan, exchange, new Parts(exchange, steps, all, total)),
      );
    }

    return (exchange) =>
      andThen(expression(exchange), (value) =>
        run(exchange, itemsOf(placedPartsOf(value) ?? value, delimiter, exchange)),
      );
  },
});
