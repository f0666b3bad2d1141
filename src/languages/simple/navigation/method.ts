import { DataError } from '../../../base/errors';
import { asText, converterTo } from '../../../engine/message/convert';
import type { Exchange } from '../../../engine/message/exchange';

const toInteger = converterTo('Integer');

/** One place in an expression where a method or function is called. */
export interface CallSite {
  readonly name: string;
  last?: { readonly key: string; readonly made: unknown };
}

/** The arguments of one call, converted as they are asked for. */
export class Call {
  constructor(
    private readonly site: CallSite,
    readonly values: readonly unknown[],
    readonly exchange: Exchange,
  ) {}

  has(index: number): boolean {
    return index < this.values.length;
  }

  value(index: number): unknown {
    if (!this.has(index)) throw new DataError(`${this.site.name} needs ${index + 1} argument${index > 0 ? 's' : ''}`);
    return this.values[index];
  }

  text(index: number): string {
    return asText(this.value(index), this.exchange);
  }

  integer(index: number): number {
    return toInteger(this.value(index) ?? 'null', this.exchange) as number;
  }

  /** What `make` gives for a key. The call site keeps the last, because its key seldom changes. */
  remembered<T>(key: string, make: (key: string) => T): T {
    if (this.site.last?.key !== key) this.site.last = { key, made: make(key) };
    return this.site.last.made as T;
  }
}

/** The Java methods of one kind of value, by name. */
export type Methods<T> = Readonly<Record<string, (self: T, call: Call) => unknown>>;

export function within(index: number, from: number, to: number, length: number): number {
  if (index >= from && index <= to) return index;
  throw new DataError(`the index ${index} is out of range for the length ${length}`, {
    javaClass: 'java.lang.IndexOutOfBoundsException',
  });
}

/** The start and end that `substring` and `subList` are given. */
export function span({ length }: { length: number }, call: Call): [number, number] {
  const start = within(call.integer(0), 0, length, length);
  return [start, call.has(1) ? within(call.integer(1), start, length, length) : length];
}
