import path from 'node:path';
import type { FileAction } from '../files/file-action';
import { checkVersion } from '../format';
import type { Action, DecisionRecord } from '../resource';

const VERSION = 1;

/** What is left to do once a transaction is decided, in this order. Every part can be repeated without harm. */
export interface Decision {
  readonly key: string;
  readonly node: string;
  /** Tells the node's attempts at one key apart. */
  readonly serial: number;
  readonly time: number;
  readonly prepared: readonly { readonly database: string; readonly xid: string }[];
  readonly actions: readonly Action[];
  readonly files: readonly FileAction[];
}

export function toRecord({ key, node, serial, time, prepared, actions, files }: Decision): DecisionRecord {
  // ASCII passes through a database of any encoding.
  const payload = JSON.stringify({ version: VERSION, serial, time, prepared, actions, files }).replace(
    /[\u007f-\uffff]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return { key, node, payload };
}

export function fromRecord({ key, node, payload }: DecisionRecord): Decision {
  const { version, ...rest } = JSON.parse(payload) as { version: unknown } & Omit<Decision, 'key' | 'node'>;
  checkVersion(version, VERSION, `the decision record ${key}`);
  return { key, node, ...rest };
}

/** The folders that hold the decision's staged files and inputs. */
export function foldersOf({ files }: Pick<Decision, 'files'>): Set<string> {
  return new Set(files.map(({ target }) => path.dirname(target)));
}
