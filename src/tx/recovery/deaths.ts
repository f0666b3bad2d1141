import { keysIn } from '../nodes/claims-file';
import type { Change, StateLog } from '../state/state-log';

/** Remembers the inputs that were in their routes when a process died. */
export class Deaths {
  constructor(private readonly log: StateLog) {}

  /** How many processes died while this input ran alone; 0 if it was only one of several; else undefined. */
  countFor(key: string): number | undefined {
    const json = this.log.read().get(key);
    return json === undefined ? undefined : Number(json);
  }

  /** Counts one node's death, once however often it is recovered. */
  async note(node: string, claims: string): Promise<void> {
    const changes: Change[] = [
      ...keysIn(claims, 'running').map((key) => [key, String(this.countFor(key) ?? 0)] as const),
      ...keysIn(claims, 'alone').map((key) => [key, String((this.countFor(key) ?? 0) + 1)] as const),
    ];
    if (changes.length > 0) await this.log.write(changes, node);
  }

  clear(key: string): Promise<void> {
    return this.log.write([[key]]);
  }
}
