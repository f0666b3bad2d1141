import type { Logger } from '../base/logger';
import type { CrashHook } from './crash-points';
import type { Disk } from './disk/disk';
import type { Syncer } from './files/syncer';
import type { Membership } from './nodes/membership';
import type { Outages } from './outages';
import type { ActionHandler, Database } from './resource';

/** What the commit protocol, its tail and recovery all work with. */
export interface Parts {
  readonly nodes: Membership;
  readonly syncer: Syncer;
  readonly disk: Disk;
  readonly databases: ReadonlyMap<string, Database>;
  readonly handlers: ReadonlyMap<string, ActionHandler>;
  readonly outages: Outages;
  readonly logger: Logger;
  readonly at: CrashHook;
}
