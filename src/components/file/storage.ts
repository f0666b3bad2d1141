import type { PlatformPath } from 'node:path';
import type { Awaitable } from '../../base/awaitable';
import type { Content } from '../../engine/message/content';
import type { Exchange } from '../../engine/message/exchange';
import type { Archived, Archiving } from '../../tx/disk/batch';
import type { Transaction } from '../../tx/transaction';

export type Kind = 'file' | 'folder' | 'link' | 'other';

export interface Facts {
  readonly kind: Kind;
  readonly size: number;
  /** Epoch milliseconds. */
  readonly modified: number;
  /** When anything about the file last changed, if the storage knows. Unlike `modified`, a writer cannot set it. */
  readonly changed: number | undefined;
  /** Differs from one delivery of a name to the next, and once the file has been written to. */
  readonly identity: string;
}

/** A name in a folder, with as much as the listing told at no extra cost. */
export interface Entry {
  readonly name: string;
  readonly kind?: Kind;
  readonly facts?: Facts;
}

export interface Input {
  readonly file: string;
  readonly facts: Facts;
  /** The file is a link that has been found harmless. */
  readonly linked: boolean;
  /** What to call it in errors. */
  readonly name: string;
  readonly charset: string | undefined;
}

export type { Archived, Archiving };

export type Bytes = Buffer | AsyncIterable<Uint8Array>;

export interface Output {
  readonly target: string;
  readonly content: Bytes;
  /** `keep`: the caller has found the name free, and a file that has come since must stay. */
  readonly existing: 'replace' | 'append' | 'keep';
  /** Where a file that is replaced goes. */
  readonly moveExisting?: string;
  /** The temporary name that the route asks for, in place of a hidden one. */
  readonly temporary?: string;
  /** An empty file to write last. */
  readonly doneFile?: string;
  readonly mode?: number;
  readonly modified?: number;
  /**
   * Set if nothing in the route waits for this write or handles its failure, so that it may end after the step has.
   * It names the step: the writes of one queue keep their order, also through an outage.
   */
  readonly queue?: string;
}

/**
 * Where the files of an endpoint live: the local disk, or a server. Paths are as its `path.resolve` gives them. What
 * waiting may cure is thrown as an outage. A local storage answers without a promise wherever it can.
 */
export interface Storage {
  readonly path: PlatformPath;
  /** Whether other parts of the engine can open these files by their paths. */
  readonly isLocal: boolean;
  /** Names a file alike on every node, and wherever the project folder lies. */
  nameOf(file: string): string;

  /** Nothing if there is no such folder. Without `kinds`, the entries may have only their names. */
  list(folder: string, kinds: boolean): Promise<readonly Entry[] | undefined>;
  /** Nothing if there is no such file. A link is followed only with `follow`. */
  stat(file: string, follow?: boolean): Awaitable<Facts | undefined>;
  /** The path with all links resolved; nothing if it leads nowhere. */
  realPath(file: string): Awaitable<string | undefined>;
  /** With its parents. */
  makeFolder(folder: string, mode?: number): Awaitable<void>;
  /** Writes a small file unless the name is taken, and says whether it did. */
  create(file: string, text: string): Awaitable<boolean>;
  /** Does nothing if there is no such file. */
  remove(file: string): Awaitable<void>;
  /** `file` if that name is free, else one like `order.1.xml`. */
  freeName(file: string): Awaitable<string>;

  /** The body of a message. It lasts as long as the exchange's unit of work. */
  open(input: Input, exchange: Exchange): Awaitable<Content>;
  archive(archiving: Archiving): Promise<Archived>;
  /** Archives when the transaction commits, after its writes. */
  stageArchive(archiving: Archiving, transaction: Transaction): Awaitable<void>;

  /** Whether the file exists, counting the writes that are under way and those of this transaction. */
  exists(file: string, transaction: Transaction | undefined): Awaitable<boolean>;
  /**
   * Writes in the exchange's transaction if it has one. Otherwise the exchange's unit of work ends only when the file
   * is safe. Missing folders are made. No reader sees part of a file, except of one that is appended to.
   */
  write(output: Output, exchange: Exchange): Awaitable<void>;
  /** Waits for the writes that are running behind. */
  caughtUp(): Awaitable<void>;
}
