import { setTimeout as sleep } from 'node:timers/promises';
import { ConfigError } from '../../base/errors';
import type { Finisher } from '../commit/finisher';
import { journalFile, readJournal } from '../nodes/journal';
import { BEAT } from '../nodes/membership';
import { handOver, listNodeFolders, type NodeFolder } from '../nodes/node-folders';
import type { Parts } from '../parts';
import { missingFor, recoverNode } from './dead-node';
import type { Deaths } from './deaths';
import { recoverStrangers } from './strangers';

/** How often the databases are searched for abandoned work when nothing suggests that there is any. */
const SEARCH_EVERY = 30_000;
/** How long a start waits for a recovery that another node is running. */
const LONGEST_WAIT = 2000;

/** Takes up the work of dead nodes: at the start, and from then on whenever one dies. */
export class Recovery {
  /** The nodes whose folders only wait for a decision that is being retried. */
  readonly #finishing = new Set<string>();
  readonly #warned = new Set<string>();
  #nextSearch = 0;
  #round: Promise<void> | undefined;
  #timer: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(
    private readonly parts: Parts,
    private readonly finisher: Finisher,
    private readonly deaths: Deaths,
  ) {}

  /** Throws only for what waiting cannot cure: a newer format, or a process that this one cannot work beside. */
  async start(): Promise<void> {
    const { nodes } = this.parts;
    await nodes.refuseStrangers();
    await this.round();
    const elsewhere = ({ node, owner }: NodeFolder): boolean =>
      owner !== undefined && owner !== node && owner !== nodes.id;
    for (const began = Date.now(); Date.now() - began < LONGEST_WAIT; await sleep(10)) {
      if (!listNodeFolders(nodes.root).some(elsewhere)) break;
    }
    if (!this.#closed) this.#timer ??= setInterval(() => this.#tick(), BEAT).unref();
  }

  lookAgain(): void {
    this.#nextSearch = 0;
  }

  /** Looks once for dead nodes, after any look that is under way. */
  round(): Promise<void> {
    const round: Promise<void> = (this.#round ?? Promise.resolve())
      .then(
        () => this.#look(),
        () => this.#look(),
      )
      .finally(() => {
        if (this.#round === round) this.#round = undefined;
      });
    return (this.#round = round);
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearInterval(this.#timer);
    await this.#round?.catch(() => undefined);
  }

  #tick(): void {
    const { nodes } = this.parts;
    void this.#tolerated(nodes.root, () => Promise.resolve(nodes.beat()));
    if (nodes.cluster && nodes.joined) {
      const { cluster } = nodes;
      if (cluster.shared) this.lookAgain();
      void this.#tolerated(cluster.database.id, () => nodes.refresh(), cluster);
    }
    if (!this.#round) void this.#tolerated('recovery', () => this.round());
  }

  async #look(): Promise<void> {
    const { nodes, databases } = this.parts;
    if (this.#closed) return;
    for (const folder of listNodeFolders(nodes.root)) {
      const { node, owner } = folder;
      const mine = owner === nodes.id && node !== owner;
      if (mine ? !this.#finishing.has(node) : owner === undefined || !nodes.lives(owner)) await this.#recover(folder);
    }
    if (Date.now() < this.#nextSearch) return;
    this.#nextSearch = Date.now() + SEARCH_EVERY;
    for (const database of databases.values()) {
      let again = true;
      await this.#tolerated(database.id, async () => {
        again = await recoverStrangers(database, this.parts, this.finisher);
      });
      if (again) this.#nextSearch = Math.min(this.#nextSearch, Date.now() + 2 * BEAT);
    }
  }

  async #recover(found: NodeFolder): Promise<void> {
    const { nodes, logger, at } = this.parts;
    const missing = missingFor(readJournal(journalFile(found.path)), this.parts);
    if (missing.length > 0) {
      if (!this.#timer || this.#warned.has(found.node)) return;
      this.#warned.add(found.node);
      const advice = 'its inputs wait until a process with the earlier configuration has run once';
      return logger.warn({}, `${found.path} holds unfinished work for ${missing.join(', ')}; ${advice}`);
    }
    await this.#tolerated(
      'recovery',
      async () => {
        // A node without a folder counts as dead, so this one needs its own before it takes another's.
        const { id } = nodes.local;
        const folder = found.owner === id ? found : handOver(found, id);
        if (!folder) return;
        at('recover:adopted');
        const { gone, stuck } = await recoverNode(folder, this.parts, this.finisher, this.deaths);
        if (!stuck) return gone;
        this.#finishing.add(folder.node);
        void this.#tolerated('recovery', () => gone.finally(() => this.#finishing.delete(folder.node)), folder.node);
      },
      found.node,
    );
  }

  /** Reports a failure once and leaves the next try to a later round, unless it is one that waiting cannot cure. */
  async #tolerated(resource: string, attempt: () => Promise<void>, work: unknown = resource): Promise<void> {
    try {
      await attempt();
      this.parts.outages.worked(work);
    } catch (error) {
      if (error instanceof ConfigError && !this.#timer) throw error;
      if (!this.#closed) this.parts.outages.failed(resource, error, work);
    }
  }
}
