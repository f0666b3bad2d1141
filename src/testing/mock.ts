import { setTimeout as sleep } from 'node:timers/promises';
import { DataError } from '../base/errors';
import type { Recording } from '../components/mock/recordings';
import type { Exchange } from '../engine/message/exchange';

const POLL = 5;

export interface MockMessage {
  /** A file, bytes or a document as text, unless it is no text; anything else as it is. */
  readonly body: unknown;
  readonly headers: Readonly<Record<string, unknown>>;
  readonly properties: Readonly<Record<string, unknown>>;
}

function plainBody(exchange: Exchange): unknown {
  if (!exchange.reader.isEncoded(exchange.body)) return exchange.body;
  try {
    return exchange.text();
  } catch (error) {
    if (error instanceof DataError) return exchange.bytes();
    throw error;
  }
}

/** What a `mock:` endpoint has received, and how it answers. */
export class Mock {
  readonly #uri: string;
  readonly #recording: Recording;

  /** @internal */
  constructor(uri: string, recording: Recording) {
    this.#uri = uri;
    this.#recording = recording;
  }

  get messages(): MockMessage[] {
    return this.#recording.received.map((exchange) => ({
      body: plainBody(exchange),
      headers: exchange.headers.toJSON(),
      properties: Object.fromEntries(exchange.properties),
    }));
  }

  get bodies(): unknown[] {
    return this.messages.map(({ body }) => body);
  }

  /** From now on, answers with this body, or with what this function of the exchange returns or throws. */
  reply(answer: ((exchange: Exchange) => unknown) | object | string | number | boolean | null): this {
    this.#recording.listeners.clear();
    this.#recording.listeners.add(async (exchange) => {
      const body: unknown =
        typeof answer === 'function' ? await (answer as (exchange: Exchange) => unknown)(exchange) : answer;
      if (body !== undefined) exchange.body = body;
    });
    return this;
  }

  /** Resolves with the messages once `count` have come; rejects after `timeout` milliseconds. */
  async received(count: number, { timeout = 4000 }: { readonly timeout?: number } = {}): Promise<MockMessage[]> {
    const deadline = performance.now() + timeout;
    while (this.#recording.count < count) {
      if (performance.now() > deadline)
        throw new Error(`${this.#uri} received ${this.#recording.count} of ${count} messages in ${timeout} ms`);
      await sleep(POLL);
    }
    return this.messages;
  }

  /** Forgets the messages and the reply. */
  reset(): void {
    this.#recording.reset();
    this.#recording.listeners.clear();
  }
}
