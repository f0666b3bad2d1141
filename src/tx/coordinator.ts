import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import type { Awaitable } from '../base/awaitable';
import { silentLogger, type Logger } from '../base/logger';
import type { FileAction } from './files/file-action';
import { digest, HIDDEN_PREFIX, identityAt, moveKeepingBoth, removeFile } from './files/moves';
import { stagedPath, type StagedFiles } from './files/staged-files';
import { Syncer } from './files/syncer';
import { Locks } from './locks';
import type { Action, ActionHandler, Branch, Database } from './resource';
import { StateLog, type Change } from './state/state-log';
import type { Delivery } from './transaction';

export interface CoordinatorOptions {
  /** The project folder; the journal is kept in `.guanaco/` under it. Default: the working directory. */
  readonly folder?: string;
  readonly logger?: Logger;
}

export interface Outcome {
  readonly published: Promise<void>;
  readonly finished: Promise<void>;
}

interface Work {
  key: string;
  delivery?: Delivery;
  startedAt: number;
  turn?: Promise<void>;
  branches: Map<Database, Branch>;
  files: FileAction[];
  actions: Action[];
}

export class Coordinator {
  readonly syncer = new Syncer();
  readonly locks = new Locks();
  readonly #handlers = new Map<string, ActionHandler>();
  readonly #logs = new Map<string, StateLog>();

  constructor(readonly options: CoordinatorOptions) {
    this.defineAction<{ name: string; changes: Change[] }>('state', {
      apply: ({ name, changes }) => this.stateLog(name).write(changes),
    });
  }

  keyFor(delivery?: Delivery): string {
    return digest(delivery?.id ?? randomUUID());
  }
  stagedName(_key: string, _kind: string, _place: string): string {
    return HIDDEN_PREFIX + randomUUID();
  }
  stateLog(name: string): StateLog {
    if (!this.#logs.has(name)) this.#logs.set(name, new StateLog());
    return this.#logs.get(name)!;
  }
  settled(_target: string): Awaitable<void> {}
  addDatabase(_database: Database): void {}
  async useDatabase(_database: Database): Promise<void> {}
  defineAction(kind: string, handler: ActionHandler): void {
    this.#handlers.set(kind, handler);
  }
  async passed(deciding: Promise<unknown>): Promise<void> {
    await deciding.catch(() => undefined);
  }
  async discard(files: StagedFiles | undefined, _key: string): Promise<void> {
    await files?.discard();
  }
  async attempt(what: string, work: () => Awaitable<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      (this.options.logger ?? silentLogger).error({ err: error }, `${what} failed`);
    }
  }
  async commit({ branches, files, actions }: Work): Promise<Outcome> {
    for (const branch of branches.values()) await branch.commit();
    for (const action of files) {
      if (action.op === 'archive') {
        if (identityAt(action.target) !== action.identity) continue;
        await (action.to ? moveKeepingBoth(action.target, action.to) : removeFile(action.target));
        continue;
      }
      if (action.op === 'publish') fs.renameSync(stagedPath(action), action.target);
      else if (action.op === 'append') fs.appendFileSync(action.target, fs.readFileSync(stagedPath(action)));
      else removeFile(action.target);
      removeFile(stagedPath(action));
    }
    for (const { kind, data } of actions) await this.#handlers.get(kind)?.apply(data as never);
    return { published: Promise.resolve(), finished: Promise.resolve() };
  }
  async start(): Promise<void> {}
  async close(): Promise<void> {}
}
