import type { Storage } from '../storage';
import { MARKER_SUFFIX } from './filter';

/** Camel's markers are empty. */
const OURS = 'guanaco\n';

/**
 * Makes the `.camelLock` beside a claimed file, for other programs that read the same folder. Answers false if one of
 * them has made it. One of ours can only be a leftover, because the claim keeps our other nodes away.
 */
export async function takeMarker(storage: Storage, file: string): Promise<boolean> {
  const marker = file + MARKER_SUFFIX;
  return (await storage.create(marker, OURS)) || (await storage.stat(marker))?.size === OURS.length;
}
