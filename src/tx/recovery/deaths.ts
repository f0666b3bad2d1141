import { keysIn } from '../nodes/claims-file';
import type { Change, StateLog } from '../state/state-log';

/** In milliseconds. A suspect that another node has just noted may at worst run once more among other inputs. */
const READING_TRUSTED = 25;

/** Remembers the inputs that were in their routes when a process died. */
export class Deaths {
  #counts: ReadonlyMap<string, string> = new Map();
  #readAt = -Infinity;

  constructor(private readonly log: StateLog) {}

  /** How many processes died while this input ran alone; 0 if it was only one of several; else undefined. */
  countFor(key: string): number | undefined {
    const now = performance.now();
    if (now - this.#readAt > READING_TRUSTED) [this.#counts, this.#readAt] = [this.log.read(), now];
    const json = this.#counts.get(key);
    return json === undefined ? undefined : Number(json);
  }

  /** Counts one node's death, once however often it is recovered. */
  async note(node: string, claims: string): Promise<void> {
    this.#readAt = -Infinity;
    const changes: Change[] = [
      ...keysIn(claims, 'running').map((key) => [key, String(this.countFor(key) ?? 0)] as const),
      ...keysIn(claims, 'alone').map((key) => [key, String((this.countFor(key) ?? 0) + 1)] as const),
    ];
    if (changes.length > 0) await this.#write(changes, node);
  }

  clear(key: string): Promise<void> {
    return this.#write([[key]]);
  }

  #write(changes: Change[], id?: string): Promise<void> {
    this.#readAt = -Infinity;
    return this.log.write(changes, id);
  }
}
