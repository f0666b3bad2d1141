import fs from 'node:fs';
import path from 'node:path';

// One line of fixed width a claim, overwritten in place: a key, a space, a state. The journal beside it gives the version.
const KEY_WIDTH = 20;
const WIDTH = KEY_WIDTH + 3;
const FREE = `${' '.repeat(WIDTH - 1)}\n`;
const LETTERS = { held: 'h', running: 'r', alone: 'a', deciding: 'd' } as const;
const RUNNING = LETTERS.running.charCodeAt(0);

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

/**
 * Shows other processes what this node holds. It is never synced. A change that others rely on is written at once.
 * One that only gives something up goes with the next write, or at the end of the turn.
 */
export class ClaimsFile {
  readonly #descriptor: number;
  readonly #slots = new Map<string, number>();
  #free: number[] = [];
  /** What the file is to hold, and the part of that which has not been written. */
  #image = Buffer.alloc(64 * WIDTH, FREE);
  #from = Infinity;
  #to = 0;
  #flushing: NodeJS.Immediate | undefined;

  constructor(nodeFolder: string) {
    this.#descriptor = fs.openSync(path.join(nodeFolder, 'claims'), 'wx');
  }

  set(key: string, state: ClaimState): void {
    const known = this.#slots.get(key);
    const slot = known ?? this.#free.pop() ?? this.#slots.size;
    const letter = known === undefined ? undefined : this.#image[slot * WIDTH + KEY_WIDTH + 1];
    if (letter === RUNNING && state === 'running') return;
    const stopsRunning = letter === RUNNING && state === 'held';
    this.#slots.set(key, slot);
    this.#put(slot, `${key} ${LETTERS[state]}\n`);
    if (stopsRunning) return this.#flushSoon();
    try {
      this.#flush();
    } catch (error) {
      if (known === undefined) this.clear(key);
      throw error;
    }
  }

  /** Changes the state of those of the keys that it has, with one write. */
  changeAll(keys: readonly string[], state: ClaimState): void {
    for (const key of keys) {
      const slot = this.#slots.get(key);
      if (slot !== undefined) this.#put(slot, `${key} ${LETTERS[state]}\n`);
    }
    if (state === 'held') this.#flushSoon();
    else this.#flush();
  }

  clear(key: string): void {
    const slot = this.#slots.get(key);
    if (slot === undefined) return;
    this.#slots.delete(key);
    this.#free.push(slot);
    this.#put(slot, FREE);
    this.#flushSoon();
  }

  close(): void {
    clearImmediate(this.#flushing);
    this.#tryFlush();
    fs.closeSync(this.#descriptor);
  }

  #put(slot: number, line: string): void {
    const start = slot * WIDTH;
    if (start >= this.#image.length) this.#image = Buffer.concat([this.#image, Buffer.alloc(this.#image.length, FREE)]);
    this.#image.write(line, start, 'latin1');
    this.#from = Math.min(this.#from, start);
    this.#to = Math.max(this.#to, start + WIDTH);
  }

  #flush(): void {
    while (this.#from < this.#to) {
      this.#from += fs.writeSync(this.#descriptor, this.#image, this.#from, this.#to - this.#from, this.#from);
    }
    [this.#from, this.#to] = [Infinity, 0];
  }

  #flushSoon(): void {
    this.#flushing ??= setImmediate(() => {
      this.#flushing = undefined;
      this.#tryFlush();
    });
  }

  #tryFlush(): void {
    try {
      this.#flush();
      if (this.#slots.size > 0 || this.#free.length <= 1000) return;
      fs.ftruncateSync(this.#descriptor);
      this.#free = [];
    } catch {
      // The change stays pending, and the next claim reports the fault. Until then this node seems to hold more.
    }
  }
}
