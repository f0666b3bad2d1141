import { randomUUID } from 'node:crypto';
import type { Key, Row } from '../../entity/definition';
import { LocalStore } from '../local/local-store';
import type { Shelf } from '../local/shelf';
import type { Store } from '../store';

/** Keeps rows until the factory shuts down. For tests. */
export function memoryStore(): Store {
  return new LocalStore(`memory:${randomUUID()}`, memoryShelf);
}

function memoryShelf(): Shelf {
  const rows = new Map<Key, Row>();
  let lastKey = 0n;
  return {
    get: (key) => rows.get(key),
    rows: () => rows.values(),
    lastKey: () => lastKey,
    commit: (changes) => {
      lastKey = changes.lastKey;
      for (const [key, row] of changes.rows) {
        if (row) rows.set(key, row);
        else rows.delete(key);
      }
    },
  };
}
