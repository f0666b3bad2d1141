import { digest, HIDDEN_PREFIX } from '../files/moves';
import { NODE_ID } from './node-id';

// What a transaction leaves outside its decision record carries the node and the decision's key in its name.

/** The key of temporary files that belong to no transaction. */
export const NO_KEY = '0'.repeat(20);

const STAGED = new RegExp(`^\\${HIDDEN_PREFIX}(${NODE_ID})-([0-9a-f]{20})-[0-9a-z]+$`);
const XID = new RegExp(`^guanaco-(${NODE_ID})-([0-9a-f]{20})-([0-9a-f]{4})-[0-9a-z]+$`);

export function stagedName(node: string, key: string, serial: number): string {
  return `${HIDDEN_PREFIX}${node}-${key}-${serial.toString(36)}`;
}

export function parseStagedName(name: string): { node: string; key: string } | undefined {
  const match = STAGED.exec(name);
  return match ? { node: match[1], key: match[2] } : undefined;
}

/** An empty file by which a node on another machine knows that it sees the very folder that a decision means. */
export function witnessName(node: string): string {
  return `${HIDDEN_PREFIX}${node}`;
}

/** Tells projects apart that share one database but not all: only one that knows them all can find a decision. */
export function databasesTag(ids: Iterable<string>): string {
  return digest([...ids].sort().join()).slice(0, 4);
}

/** At most 64 characters, as XA demands. */
export function xidName(node: string, key: string, tag: string, serial: number): string {
  return `guanaco-${node}-${key}-${tag}-${(serial % 36 ** 6).toString(36)}`;
}

export function parseXid(xid: string): { node: string; key: string; tag: string } | undefined {
  const match = XID.exec(xid);
  return match ? { node: match[1], key: match[2], tag: match[3] } : undefined;
}
