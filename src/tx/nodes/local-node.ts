import fs from 'node:fs';
import path from 'node:path';
import { errorCode } from '../../base/errors';
import { exists } from '../files/moves';
import type { Syncer } from '../files/syncer';
import { ClaimsFile, readClaims } from './claims-file';
import { Journal } from './journal';
import { handOver, listNodeFolders, type NodeFolder } from './node-folders';

/** For how long a listing of the other nodes is trusted. A newcomer claims nothing until twice this has passed. */
const LISTING_TRUSTED = 25;

/** This node's folder under `.guanaco/nodes/`: its journal, its claims, and its sign of life. */
export class LocalNode {
  readonly folder: string;
  readonly journal: Journal;
  readonly claims: ClaimsFile;
  readonly #root: string;
  readonly #joinedAt: number;
  #peers: NodeFolder[] = [];
  #listedAt = -Infinity;
  #durable: Promise<unknown> | undefined;

  constructor(
    root: string,
    readonly id: string,
  ) {
    this.#root = root;
    this.folder = path.join(root, id);
    fs.mkdirSync(this.folder, { recursive: true });
    try {
      this.claims = new ClaimsFile(this.folder);
      this.journal = new Journal(this.folder);
    } catch (error) {
      fs.rmSync(this.folder, { recursive: true, force: true });
      throw error;
    }
    this.#joinedAt = performance.now();
  }

  /** Whether another node has taken this one for dead. Nothing that it decides from then on counts. */
  get deposed(): boolean {
    return !exists(this.folder);
  }

  /** How long this node must still wait until the others are sure to see its claims. */
  get newcomerWait(): number {
    const left = this.#joinedAt + 2 * LISTING_TRUSTED - performance.now();
    return left > 0 && this.#others().length > 0 ? left : 0;
  }

  beat(): void {
    const now = new Date();
    fs.utimesSync(this.folder, now, now);
  }

  /** Resolves when all that has been written to the journal would be found after a power cut. */
  async sync(syncer: Syncer): Promise<void> {
    const state = path.dirname(this.#root);
    this.#durable ??= Promise.all([this.#root, state, path.dirname(state)].map((folder) => syncer.folder(folder)));
    try {
      await Promise.all([this.#durable, syncer.files([this.journal.file])]);
    } catch (error) {
      this.#durable = undefined;
      throw error;
    }
  }

  /** Whether another node shows this key. A dead one's claims count until it has been recovered. */
  claimedByPeer(key: string): boolean {
    for (const peer of this.#others()) {
      try {
        if (readClaims(peer.path).includes(key)) return true;
      } catch (error) {
        if (errorCode(error) !== 'ENOENT') throw error;
        if (exists(peer.path)) continue;
        this.#listedAt = -Infinity;
        return this.claimedByPeer(key);
      }
    }
    return false;
  }

  /** With work left, the folder stays for the next node to recover. */
  close(workLeft: boolean): void {
    this.claims.close();
    this.journal.close();
    if (workLeft) handOver({ path: this.folder, node: this.id, owner: this.id }, undefined);
    else fs.rmSync(this.folder, { recursive: true, force: true });
  }

  #others(): NodeFolder[] {
    const now = performance.now();
    if (now - this.#listedAt > LISTING_TRUSTED) {
      this.#peers = listNodeFolders(this.#root).filter(({ node }) => node !== this.id);
      this.#listedAt = now;
    }
    return this.#peers;
  }
}
