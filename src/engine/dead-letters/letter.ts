import { checkVersion } from '../../tx/format';
import type { StoredMessage } from '../message/message-codec';

const VERSION = 1;

/** An input that failed, and was set aside. */
export interface FailedMessage {
  readonly id: string;
  /** ISO 8601. */
  readonly time: string;
  /** The route that the input entered by. */
  readonly routeId: string | undefined;
  /** The step that failed. `at` is its `file:line:column`. */
  readonly step:
    { readonly routeId: string; readonly id: string; readonly name: string; readonly at: string } | undefined;
  /** What people call the input, such as a file's path. */
  readonly input: string;
  /** The error and its causes, outermost first. */
  readonly errors: readonly { readonly name: string; readonly message: string }[];
  /** The length of the original bytes. */
  readonly size: number;
  /** The input's plain headers, without secrets. */
  readonly headers: Readonly<Record<string, string | number | boolean>>;
  /** For a file: where it was parked, where a retry puts it, and its done-file. Relative to the project folder. */
  readonly file?: { readonly parkedAt?: string; readonly returnTo: string; readonly doneFile?: string };
  /** How a body that was no file goes back into its route. `values` is JSON with tags, for dates, bytes and the like. */
  readonly bodyType?: 'text' | 'json' | 'bytes' | 'values';
  /** The encoding of a body of bytes, where that was known from outside them. */
  readonly charset?: string;
  /** A retry has been asked for, and no engine has taken it up yet. */
  readonly retrying: boolean;
}

/** A failed message as it is stored, with what only a retry needs. */
export interface Letter extends FailedMessage {
  /** A message with the other headers, the properties and the variables. */
  readonly envelope?: StoredMessage;
  /** Where in its route a retry goes on, if not at the top: a key of `resumePoints`. */
  readonly resumeAt?: string;
}

/** What programs and operators are shown of a letter. */
export function shownOf(letter: Letter): FailedMessage {
  const shown = { ...letter };
  delete shown.envelope;
  delete shown.resumeAt;
  return shown;
}

/** Whether a header's value is one that `headers` holds. */
export function isPlainHeader(value: unknown): boolean {
  return typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
}

export function encodeLetter(letter: Letter): string {
  return JSON.stringify({ version: VERSION, ...letter, retrying: undefined }, undefined, 2);
}

export function decodeLetter(text: string, retrying: boolean): Letter {
  const { version, ...letter } = JSON.parse(text) as Letter & { version: unknown };
  checkVersion(version, VERSION, `the failed message ${letter.id}`);
  return { ...letter, retrying };
}

/** Where dead letters are kept. Several processes may use one store at once. */
export interface LetterStore {
  /** Durable and whole, or not at all. A letter with the same id is replaced. `letter` is given the body's length. */
  add(id: string, body: AsyncIterable<Uint8Array>, letter: (size: number) => Letter): Promise<void>;
  list(options?: { retryingOnly: boolean }): Promise<Letter[]>;
  count(): Promise<number>;
  get(id: string): Promise<Letter | undefined>;
  body(id: string): AsyncIterable<Uint8Array>;
  /** False if the letter is gone or has this state already, so that of two who retry it only one does. */
  setRetrying(id: string, retrying: boolean): Promise<boolean>;
  remove(id: string): Promise<void>;
  close?(): Promise<void>;
}
