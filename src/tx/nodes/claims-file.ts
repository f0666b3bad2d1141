import fs from 'node:fs';
import path from 'node:path';

// One line of fixed width a claim, overwritten in place: a key, a space, a state. The journal beside it gives the version.
const KEY_WIDTH = 20;
const WIDTH = KEY_WIDTH + 3;
const FREE = `${' '.repeat(WIDTH - 1)}\n`;
const LETTERS = { held: 'h', running: 'r', alone: 'a', deciding: 'd' } as const;

/**
 * `running` and `alone`: the input is in its route, so it is a suspect if the process dies now.
 * `deciding`: a database may be committing this key, so recovery must wait for its answer.
 */
export type ClaimState = keyof typeof LETTERS;

export function readClaims(nodeFolder: string): string {
  return fs.readFileSync(path.join(nodeFolder, 'claims'), 'latin1');
}

/** The keys that have this state in the text of a claims file. */
export function keysIn(claims: string, state: ClaimState): string[] {
  return claims
    .split('\n')
    .filter((line) => line[KEY_WIDTH + 1] === LETTERS[state])
    .map((line) => line.slice(0, KEY_WIDTH));
}

/** Shows other processes what this node holds, at the cost of one small write a change. It is never synced. */
export class ClaimsFile {
  readonly #descriptor: number;
  readonly #slots = new Map<string, number>();
  #free: number[] = [];

  constructor(nodeFolder: string) {
    this.#descriptor = fs.openSync(path.join(nodeFolder, 'claims'), 'wx');
  }

  set(key: string, state: ClaimState): void {
    const slot = this.#slots.get(key) ?? this.#free.at(-1) ?? this.#slots.size;
    fs.writeSync(this.#descriptor, `${key} ${LETTERS[state]}\n`, slot * WIDTH, 'latin1');
    if (!this.#slots.has(key)) this.#free.pop();
    this.#slots.set(key, slot);
  }

  clear(key: string): void {
    const slot = this.#slots.get(key);
    if (slot === undefined) return;
    fs.writeSync(this.#descriptor, FREE, slot * WIDTH, 'latin1');
    this.#slots.delete(key);
    this.#free.push(slot);
    if (this.#slots.size === 0 && this.#free.length > 1000) {
      fs.ftruncateSync(this.#descriptor);
      this.#free = [];
    }
  }

  close(): void {
    fs.closeSync(this.#descriptor);
  }
}
