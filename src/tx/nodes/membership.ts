import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { andThen, type Awaitable } from '../../base/awaitable';
import { ConfigError, OutageError } from '../../base/errors';
import type { Database } from '../resource';
import type { ClaimState } from './claims-file';
import { Cluster } from './cluster';
import { LocalNode } from './local-node';
import { lastBeat, listNodeFolders, nodeLives } from './node-folders';
import { newNodeId, placeOf, processLives } from './node-id';

/** How often a node shows that it lives and looks at the others. */
export const BEAT = 500;
/** How long a node that joins others through PostgreSQL gives them to notice and lock what they hold. */
const CLUSTER_GRACE = 2.5 * BEAT;

interface Taking {
  /** Takes an advisory lock in any case, because a machine that cannot reach the database cannot know that it is alone. */
  readonly strict?: boolean;
  readonly state?: ClaimState;
}

/** This process among the nodes of a project: who lives, and who holds what. */
export class Membership {
  readonly root: string;
  cluster: Cluster | undefined;
  #id: string | undefined;
  #local: LocalNode | undefined;
  /** How many parts of this node hold each key. */
  readonly #held = new Map<string, number>();
  /** When this node last found that another had taken it for dead. */
  #deposedAt = 0;
  #refreshing: Promise<void> | undefined;
  #everRefreshed = false;
  #closed = false;

  constructor(stateFolder: string) {
    this.root = path.join(stateFolder, 'nodes');
  }

  get id(): string {
    return (this.#id ??= newNodeId());
  }

  /** The node's folder is made when it is first needed. */
  get local(): LocalNode {
    if (this.#closed) throw new OutageError('the transaction manager has been closed');
    return (this.#local ??= new LocalNode(this.root, this.id));
  }

  get joined(): boolean {
    return this.#local !== undefined;
  }

  /** Nodes meet in one PostgreSQL database: of those known when it is first needed, the one whose id sorts first. */
  offer(database: Database): void {
    if (!database.openSession || this.#everRefreshed || this.#refreshing) return;
    if (this.cluster && this.cluster.database.id <= database.id) return;
    this.cluster = new Cluster(database, `${placeOf(this.id)}:${this.root}`);
  }

  lives(node: string): boolean {
    if (node === this.id) return true;
    if (nodeLives(this.root, node, this.id)) return true;
    return placeOf(node) !== placeOf(this.id) && (this.cluster?.lives(node) ?? false);
  }

  /** The same for a node that has no folder here. Without PostgreSQL's word, one on another machine counts as dead. */
  strangerLives(node: string): boolean {
    return placeOf(node) === placeOf(this.id) ? processLives(node) !== false : (this.cluster?.lives(node) ?? false);
  }

  /** Shows that this node lives. If it was taken for dead, it carries on under a new id. */
  beat(): void {
    if (!this.#local) return;
    if (!this.#local.deposed) return this.#local.beat();
    this.#local.close(false);
    this.#local = this.#id = undefined;
    this.#held.clear();
    this.#deposedAt = Date.now();
    this.cluster?.close().catch(() => undefined);
  }

  /** Looks at the nodes on other machines, and locks what this one holds once there are any. */
  refresh(): Promise<void> {
    const { cluster } = this;
    if (!cluster || this.#closed) return Promise.resolve();
    return (this.#refreshing ??= (async () => {
      await cluster.refresh(this.id);
      for (const key of cluster.shared ? this.#held.keys() : []) {
        if ((await cluster.tryLock(key)) && !this.#held.has(key)) cluster.unlock(key);
      }
    })().finally(() => {
      this.#refreshing = undefined;
      this.#everRefreshed = true;
    }));
  }

  /** Throws if another node may have undone work that this one began at `time`. */
  confirm(time: number): void {
    if (this.local.deposed) this.beat();
    if (this.#deposedAt >= time) throw new OutageError('another node took this one for dead, and took over its work');
  }

  /** Takes a key unless some node holds it. Where other machines are known, that takes an advisory lock. */
  take(key: string, how: Taking = {}): Awaitable<boolean> {
    const { strict = false, state } = how;
    const { local, cluster } = this;
    const wait = Math.max(local.newcomerWait, cluster?.shared ? cluster.joinedAt + CLUSTER_GRACE - Date.now() : 0);
    if (wait > 0) return sleep(wait).then(() => this.take(key, how));
    if (cluster && !this.#everRefreshed) {
      // With the database down this node goes on alone; the decision records keep transactions safe.
      const again = (): Awaitable<boolean> => this.take(key, how);
      return this.refresh().then(again, again);
    }
    if (this.#held.has(key)) return false;
    // Each node writes first and reads second, so of two that want one key at least one sees the other.
    this.hold(key, state);
    const keep = (taken: boolean): boolean => (taken || this.release(key), taken);
    const fail = (error: unknown): never => {
      this.release(key);
      throw error;
    };
    try {
      if (local.claimedByPeer(key)) return keep(false);
      return andThen(cluster && (strict || cluster.shared) ? cluster.tryLock(key).catch(fail) : true, keep);
    } catch (error) {
      return fail(error);
    }
  }

  /** Shows a key as this node's whoever else holds it, until a matching `release`. */
  hold(key: string, state: ClaimState = 'held'): void {
    const holds = this.#held.get(key) ?? 0;
    if (holds === 0) this.local.claims.set(key, state);
    this.#held.set(key, holds + 1);
  }

  /** False once a key that was taken `strict` has been lost. */
  holdsStrictly(key: string): boolean {
    return this.#held.has(key) && (this.cluster?.holds(key) ?? true);
  }

  mark(key: string, state: ClaimState): void {
    if (this.#held.has(key)) this.#local?.claims.set(key, state);
  }

  markAll(keys: readonly string[], state: ClaimState): void {
    this.#local?.claims.changeAll(keys, state);
  }

  release(key: string): void {
    const holds = this.#held.get(key) ?? 0;
    if (holds > 1) this.#held.set(key, holds - 1);
    if (holds !== 1) return;
    this.#held.delete(key);
    this.#local?.claims.clear(key);
    this.cluster?.unlock(key);
  }

  /** Without PostgreSQL, nodes that cannot see each other's processes cannot share a project folder. */
  async refuseStrangers(): Promise<void> {
    for (const { node, owner } of listNodeFolders(this.root)) {
      if (node !== owner || placeOf(node) === placeOf(this.id)) continue;
      const first = lastBeat(this.root, node);
      while (!this.cluster && this.lives(node)) {
        if (lastBeat(this.root, node) !== first) {
          throw new ConfigError(
            `${path.dirname(this.root)} is in use by a process on another machine or in another container; ` +
              'stop that one, or configure a PostgreSQL database for the two to share',
          );
        }
        await sleep(100);
      }
    }
  }

  async close(workLeft: boolean): Promise<void> {
    this.#closed = true;
    this.#held.clear();
    this.#local?.close(workLeft);
    this.#local = undefined;
    await this.#refreshing?.catch(() => undefined);
    await this.cluster?.close();
  }
}
