import fs from 'node:fs';
import path from 'node:path';
import { witnessName } from '../nodes/names';

/**
 * To another machine, a staged file that it cannot see looks published. So while a node has decision records in a
 * database it keeps an empty file in each folder that they name, and only who sees those may finish the records.
 */
export class Witnesses {
  readonly #uses = new Map<string, number>();

  /** Gives the function that takes them away again. A folder that refuses one is left to this node's own recovery. */
  place(node: string, folders: Iterable<string>): () => void {
    const files = [...folders].map((folder) => path.join(folder, witnessName(node)));
    for (const file of files) {
      const uses = this.#uses.get(file) ?? 0;
      this.#uses.set(file, uses + 1);
      if (uses === 0) ifAllowed(() => fs.writeFileSync(file, ''));
    }
    return () => {
      for (const file of files) {
        const uses = this.#uses.get(file)! - 1;
        if (uses > 0) this.#uses.set(file, uses);
        else if (this.#uses.delete(file)) ifAllowed(() => fs.unlinkSync(file));
      }
    };
  }
}

export function isWitnessed(node: string, folders: Iterable<string>): boolean {
  return [...folders].every((folder) => fs.existsSync(path.join(folder, witnessName(node))));
}

export function removeWitnesses(node: string, folders: Iterable<string>): void {
  for (const folder of folders) ifAllowed(() => fs.unlinkSync(path.join(folder, witnessName(node))));
}

function ifAllowed(change: () => void): void {
  try {
    change();
  } catch {
    // The transaction's own files in that folder report the cause.
  }
}
