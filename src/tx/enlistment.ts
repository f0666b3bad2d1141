import { isPromise, type Awaitable } from '../base/awaitable';
import type { Participant } from './commit/participants';
import type { StagedFiles } from './files/staged-files';
import { Members } from './members';
import type { Action, Branch, Database, PutOff, Resource, Savepoint } from './resource';

/** All that has joined one transaction. */
export class Enlistment {
  readonly branches = new Members<Database, Branch>();
  readonly xids = new Map<Database, string>();
  readonly resources = new Members<unknown, Resource>();
  readonly actions: Action[] = [];
  files: StagedFiles | undefined;
  holdsLocks = false;

  /** Whether no later transaction can look at these changes without waiting for their commit. */
  get isPrivate(): boolean {
    if (this.actions.length > 0 || this.holdsLocks) return false;
    for (const resource of this.resources.values()) if (isPromise(resource) || !resource.isPrivate) return false;
    return true;
  }

  /** The writes that have been put off, if the commit has nothing else to do but those and the files. */
  get onlyPutOff(): PutOff | undefined {
    if (this.branches.size > 0 || !this.isPrivate) return undefined;
    const busy = ([...this.resources.values()] as Resource[]).filter((one) => 'flush' in one || 'prepare' in one);
    return busy.length === 1 && !('prepare' in busy[0]) ? busy[0].putOff : undefined;
  }

  /** Calls each resource in turn, also those that join meanwhile. */
  async eachResource(call: (resource: Resource) => Awaitable<void>): Promise<void> {
    for (const joining of this.resources.values()) {
      const called = call(isPromise(joining) ? await joining : joining);
      if (isPromise(called)) await called;
    }
  }

  async participants(): Promise<Participant[]> {
    const participants = [];
    for (const [database, branch] of this.branches) {
      participants.push({ database, branch: await branch, xid: this.xids.get(database)! });
    }
    return participants;
  }

  /** The branches and resources that have opened, once none is still opening. */
  async opened(): Promise<(Branch | Resource)[]> {
    return [...(await this.branches.opened()), ...(await this.resources.opened())];
  }

  async savepoint(files: StagedFiles): Promise<Required<Savepoint>> {
    const actions = this.actions.length;
    const points = [files.savepoint(), await this.branches.savepoint(), await this.resources.savepoint()];
    return {
      release: async () => {
        for (const point of points) await point.release?.();
      },
      rollback: async () => {
        for (const point of points) await point.rollback();
        this.actions.length = actions;
      },
    };
  }
}
