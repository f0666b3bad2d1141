import { byteSizeOf, Content, EncodedContent } from '../../engine/message/content';
import type { Exchange } from '../../engine/message/exchange';

/** What one endpoint holds at most in bodies of text or bytes, so that a `mock:` left in a route does no harm. */
const MOST_BYTES = 16 * 2 ** 20;

function sizeOf(body: unknown): number {
  return typeof body === 'string' ? body.length : (byteSizeOf(body) ?? 0);
}

/** A copy that stays readable when the input is gone. A file too large to keep leaves no body. */
function lastingCopy(exchange: Exchange): Exchange {
  const copy = exchange.fork();
  const { body } = exchange;
  if (body instanceof Content)
    copy.body = sizeOf(body) > MOST_BYTES ? null : new EncodedContent(body.bytes(), body.charset);
  return copy;
}

export interface Retention {
  readonly first: number;
  readonly last: number;
}

/** What one `mock:` or `stub:` endpoint was sent. */
export class Recording {
  /** All messages, also those that are no longer kept. */
  count = 0;
  /** Each sees every message itself, in turn. It may change it, or fail it by throwing. */
  readonly listeners = new Set<(exchange: Exchange) => unknown>();
  readonly #first: Exchange[] = [];
  readonly #last: Exchange[] = [];
  #bytes = 0;

  /** Copies of the messages that are kept, oldest first. */
  get received(): readonly Exchange[] {
    return [...this.#first, ...this.#last];
  }

  add(exchange: Exchange, { first, last }: Retention): void {
    const isEarly = this.count++ < first;
    if (!isEarly && last === 0) return;
    const copy = lastingCopy(exchange);
    (isEarly ? this.#first : this.#last).push(copy);
    if (!isEarly) this.#bytes += sizeOf(copy.body);
    while (this.#last.length > last || (this.#bytes > MOST_BYTES && this.#last.length > 1))
      this.#bytes -= sizeOf(this.#last.shift()!.body);
  }

  reset(): void {
    this.count = this.#bytes = this.#first.length = this.#last.length = 0;
  }
}

/** The service that gives an engine's recording for `mock:name` or `stub:name`. */
export function recordings(): (endpoint: string) => Recording {
  const all = new Map<string, Recording>();
  return (endpoint) => all.get(endpoint) ?? all.set(endpoint, new Recording()).get(endpoint)!;
}
