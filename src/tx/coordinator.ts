import path from 'node:path';
import type { Awaitable } from '../base/awaitable';
import { silentLogger, type Logger } from '../base/logger';
import { Finisher } from './commit/finisher';
import { CommitGroups } from './commit/groups';
import type { Outcome } from './commit/job';
import type { Participant } from './commit/participants';
import { Protocol, type Work } from './commit/protocol';
import type { CrashHook } from './crash-points';
import { Disk } from './disk/disk';
import { asOutageIfDenied, UnknownOutcomeError } from './errors';
import { type FileAction, targetsOf } from './files/file-action';
import type { StagedFiles } from './files/staged-files';
import { Syncer } from './files/syncer';
import { Locks } from './locks';
import { Membership } from './nodes/membership';
import { databasesTag, NO_KEY, stagedName, xidName } from './nodes/names';
import { Outages, type OutageListener } from './outages';
import type { Parts } from './parts';
import { Deaths } from './recovery/deaths';
import { Recovery } from './recovery/recovery';
import type { ActionHandler, Database } from './resource';
import { StateLog, type Change } from './state/state-log';

export interface CoordinatorOptions {
  /** The project folder; the journal is kept in `.guanaco/` under it. Default: the working directory. */
  readonly folder?: string;
  readonly logger?: Logger;
  /** @internal In place of `.guanaco` in the project folder. */
  readonly stateFolder?: string;
  /** @internal In place of logging them. */
  readonly onOutage?: OutageListener;
  /** @internal */
  readonly onPoint?: CrashHook;
}

/** One transaction, or a group that has written through one branch. */
interface Prepared {
  readonly works: readonly Work[];
  readonly branches: readonly Participant[];
  readonly readOnly: boolean;
  readonly turn: Promise<void> | undefined;
}

/** With this many transactions queueing to commit, their tails are worth gathering. */
const BUSY = 4;

/** @internal Joins the parts behind one transaction manager: its node, the commit protocol, and recovery. */
export class Coordinator implements Parts {
  readonly syncer = new Syncer();
  readonly disk: Disk;
  readonly databases = new Map<string, Database>();
  readonly handlers = new Map<string, ActionHandler>();
  readonly logger: Logger;
  /** Called at every crash point. Tests of recovery replace it. */
  at: CrashHook;
  readonly outages: Outages;
  readonly nodes: Membership;
  readonly locks: Locks;
  readonly finisher: Finisher;
  readonly deaths: Deaths;
  readonly groups = new CommitGroups(this);
  readonly #stateFolder: string;
  readonly #protocol: Protocol;
  readonly #recovery: Recovery;
  readonly #logs = new Map<string, StateLog>();
  /** The keys of transactions that have staged files and no decision. */
  readonly #staging = new Set<string>();
  readonly #committing = new Set<Promise<unknown>>();
  readonly #intended = new Map<string, Set<Promise<unknown>>>();
  #queueing = 0;
  #leftFiles = false;
  #knowsMore = false;
  #serial = 0;
  #tag = '';
  #started: Promise<void> | undefined;
  #closed: Promise<void> | undefined;

  constructor({ folder = '.', stateFolder, logger = silentLogger, onOutage, onPoint }: CoordinatorOptions) {
    this.#stateFolder = stateFolder ?? path.resolve(folder, '.guanaco');
    this.logger = logger;
    this.disk = new Disk(this.syncer, logger);
    this.at = onPoint ?? (() => undefined);
    this.outages = new Outages(onOutage ?? ((resource, error) => logOutage(logger, resource, error)));
    this.nodes = new Membership(this.#stateFolder);
    this.locks = new Locks(this.nodes);
    this.finisher = new Finisher(this);
    this.deaths = new Deaths(this.stateLog('deaths'));
    this.#recovery = new Recovery(this, this.finisher, this.deaths);
    this.#protocol = new Protocol(this, this.finisher, () => this.#recovery.lookAgain());
    this.defineAction<{ name: string; id: string; changes: Change[] }>('state', {
      apply: ({ name, id, changes }) => this.stateLog(name).write(changes, id),
    });
  }

  /** Recovers, the first time and after more has become known. From then on it watches for nodes that die. */
  start(): Promise<void> {
    if (this.#started && !this.#knowsMore) return this.#started;
    this.#knowsMore = false;
    const starting = this.#started ? this.#started.then(() => this.#recovery.round()) : this.#recovery.start();
    return (this.#started = starting.catch((error: unknown) => {
      this.#started = undefined;
      throw error;
    }));
  }

  addDatabase(database: Database): void {
    if (this.databases.get(database.id) === database) return;
    this.databases.set(database.id, database);
    this.#tag = databasesTag(this.databases.keys());
    this.nodes.offer(database);
    this.#recovery.lookAgain();
    this.#knowsMore = true;
  }

  defineAction<Data>(kind: string, handler: ActionHandler<Data>): void {
    this.handlers.set(kind, handler);
    this.#knowsMore = true;
  }

  stateLog(name: string): StateLog {
    let log = this.#logs.get(name);
    if (!log) {
      // Safe as a folder's name also where letter case does not count.
      const folder = name.replace(/[^a-z0-9-]/g, (char) => `_${char.charCodeAt(0).toString(16)}_`);
      this.#logs.set(name, (log = new StateLog(path.join(this.#stateFolder, 'state', folder), this.syncer)));
    }
    return log;
  }

  xidFor(key: string, database: Database): string {
    this.addDatabase(database);
    return xidName(this.nodes.id, key, this.#tag, ++this.#serial);
  }

  stagedName(key: string, kind: string, place: string): string {
    try {
      this.nodes.local.journal.notePlace(key, [kind, place], key === NO_KEY);
    } catch (error) {
      throw asOutageIfDenied(error);
    }
    if (key !== NO_KEY) this.#staging.add(key);
    return stagedName(this.nodes.id, key, ++this.#serial);
  }

  settled(target: string): Awaitable<void> {
    const deciding = this.#intended.get(target);
    if (!deciding) return this.finisher.settled(target);
    return Promise.allSettled(deciding).then(() => this.finisher.settled(target));
  }

  /** Makes `settled` wait for a transaction that may still have to wait for its turn to commit. */
  intend(files: readonly FileAction[], deciding: Promise<unknown>): void {
    const targets = targetsOf(files);
    for (const target of targets) this.#intended.set(target, (this.#intended.get(target) ?? new Set()).add(deciding));
    this.#queueing++;
    const forget = (): void => {
      this.#queueing--;
      for (const target of targets) {
        const all = this.#intended.get(target);
        if (all?.delete(deciding) && all.size === 0) this.#intended.delete(target);
      }
    };
    deciding.then(forget, forget);
  }

  /** Whether a database holds a record of this delivery. For a failure that its own earlier commit may have caused. */
  async isBooked(key: string, databases: Iterable<Database>): Promise<boolean> {
    for (const database of databases) {
      if (!(await database.settle(key))) continue;
      this.#recovery.lookAgain();
      return true;
    }
    return false;
  }

  async commit(prepared: Prepared): Promise<Outcome[]> {
    const committing = this.#commit(prepared);
    this.#committing.add(committing);
    return committing.finally(() => this.#committing.delete(committing));
  }

  /** Removes the staged files of a transaction that was rolled back. Those that resist are left to recovery. */
  async discard(files: StagedFiles | undefined, key: string): Promise<void> {
    try {
      await files?.discard();
      if (this.nodes.joined && !this.finisher.jobFor(key)) this.nodes.local.journal.finish([key]);
    } catch (error) {
      this.#leftFiles = true;
      this.logger.warn({ err: error }, 'staged files could not be removed; the next start removes them');
    }
    this.#staging.delete(key);
  }

  /** For work whose failure must not change how a transaction ends. */
  async attempt(what: string, work: () => Awaitable<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.logger.error({ err: error }, `${what} failed`);
    }
  }

  async close(): Promise<void> {
    await (this.#closed ??= this.#close());
    for (const log of this.#logs.values()) log.close();
  }

  async #commit({ works, branches, readOnly, turn }: Prepared): Promise<Outcome[]> {
    const writers = branches.filter(({ branch }) => !readOnly && branch.wrote !== false);
    const { cluster } = this.nodes;
    // Other machines cannot read this one's journal.
    const shared = works[0].delivery && writers.length === 0 && cluster?.shared && cluster.database;
    const own = shared ? branches.find(({ database }) => database === shared && !readOnly) : undefined;
    const extra = shared && !own ? await this.#begin(shared, works[0].key, turn) : undefined;
    if (own ?? extra) writers.push((own ?? extra)!);
    const endStaging = (): void => works.forEach(({ key }) => this.#staging.delete(key));
    let outcomes: Outcome[];
    try {
      if (writers.length > 1 || works.some(({ files, actions }) => files.length + actions.length > 0))
        await this.start();
      const moreFollow = works.length === 1 && this.#queueing >= BUSY;
      outcomes = await this.#protocol.commit({ works, writers, turn, moreFollow });
    } catch (error) {
      await extra?.branch.rollback();
      if (error instanceof UnknownOutcomeError) void error.settled.then(endStaging);
      throw asOutageIfDenied(error);
    }
    endStaging();
    for (const reader of branches) {
      if (!writers.includes(reader)) await this.attempt('ending a read', () => reader.branch.commit());
    }
    return outcomes;
  }

  async #begin(database: Database, key: string, turn: Prepared['turn']): Promise<Participant> {
    await turn;
    const xid = this.xidFor(key, database);
    return { database, xid, branch: await database.begin({ xid, suspended: [], readOnly: false }) };
  }

  async #close(): Promise<void> {
    await Promise.allSettled([this.#started, ...this.#committing]);
    this.#protocol.close();
    await this.#recovery.close();
    await this.finisher.close();
    await this.syncer.idle();
    await this.disk.runner.close();
    await this.nodes.close(this.#leftFiles || this.#staging.size > 0 || !this.finisher.idle);
  }
}

function logOutage(logger: Logger, resource: string, error: Error | undefined): void {
  if (error) logger.warn({ resource }, `${resource}: ${error.message}; waiting and trying again`);
  else logger.info({ resource }, `${resource} works again`);
}
