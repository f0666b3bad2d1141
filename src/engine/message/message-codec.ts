import { GuanacoError } from '../../base/errors';
import { isSecretName } from '../../base/secrets';
import type { EngineContext } from '../plugin/context';
import type { Exchange } from './exchange';
import { readValue, type Stored, UnstorableError, ValueWriter } from './value-codec';

/** A message as JSON. Whoever stores it says which format version that is. */
export interface StoredMessage {
  readonly message: Stored;
  /** The classes whose instances it holds. */
  readonly classes?: readonly string[];
}

/** Writes messages as JSON and reads them back: body, headers, properties and variables, whatever their kind. */
export class MessageCodec {
  readonly #classes = new Map<string, object | undefined>();
  readonly #told = new Set<string>();

  constructor(private readonly engine: EngineContext) {}

  /** The message as JSON, and a copy of it that depends on its input no more. The body must not be a stream. */
  capture(exchange: Exchange): { json: string; copy: Exchange } {
    const writer = new ValueWriter(exchange);
    const stored = this.#write(exchange, writer);
    return { json: JSON.stringify(stored), copy: writer.metHandle ? this.#read(stored.message) : exchange.fork() };
  }

  /** For a record that operators read: what has the name of a secret is left out. */
  withoutSecrets(exchange: Exchange): StoredMessage {
    return this.#write(exchange, new ValueWriter(exchange, isSecretName));
  }

  /** The message as JSON, but only if any process would read exactly the same from that. */
  exactly(exchange: Exchange): string | undefined {
    const writer = new ValueWriter(exchange);
    try {
      const message = writer.message(exchange);
      const isExact = writer.classes.size === 0 && writer.leftOut.length === 0 && !writer.simplified;
      return isExact ? JSON.stringify({ message }) : undefined;
    } catch (error) {
      if (error instanceof UnstorableError) return undefined;
      throw error;
    }
  }

  async restore({ message, classes = [] }: StoredMessage): Promise<Exchange> {
    for (const name of classes) if (!this.#classes.has(name)) this.#classes.set(name, await this.#prototypeOf(name));
    return this.#read(message);
  }

  #write(exchange: Exchange, writer: ValueWriter): StoredMessage {
    const message = writer.message(exchange);
    for (const [name, prototype] of writer.classes) this.#classes.set(name, prototype);
    for (const name of writer.leftOut) this.#tell(`${name} cannot be stored, so messages lose it at a restart`);
    return { message, classes: writer.classes.size > 0 ? [...writer.classes.keys()] : undefined };
  }

  #read(message: Stored): Exchange {
    return readValue(message, {
      createExchange: () => this.engine.createExchange(),
      classes: this.#classes,
    }) as Exchange;
  }

  async #prototypeOf(name: string): Promise<object | undefined> {
    if (!/^[\p{L}\p{N}_$]*$/u.test(name)) throw new GuanacoError(`a stored message names the class "${name}"`);
    const type = name === '' ? undefined : await this.engine.findClass(`beans.${name}`);
    if (typeof type === 'function') return type.prototype as object;
    this.#tell(`the class ${name} is not in beans/ nor registered, so stored instances come back as plain objects`);
    return undefined;
  }

  #tell(message: string): void {
    if (!this.#told.has(message)) this.engine.logger.warn({}, message);
    this.#told.add(message);
  }
}

export const messageCodec = (engine: EngineContext): MessageCodec => new MessageCodec(engine);
