import path from 'node:path';
import { confine } from '../dao/stores/sandbox';
import type { Address } from '../dao/stores/sql/settings';
import type { Instrumentation } from '../engine/load/site';
import type { EngineContext } from '../engine/plugin/context';
import { transactions } from '../engine/transactions/service';

export function scratchAddress({ stateFolder }: EngineContext): Address {
  return { kind: 'sqlite', database: path.join(stateFolder, 'scratch.sqlite') };
}

/** Puts every database and every folder of object files into the engine's state folder, or the databases at `database`. */
export function scratchStores(database?: Address): Instrumentation {
  return {
    onEngine: (engine) =>
      confine(engine.service(transactions), {
        database: database ?? scratchAddress(engine),
        folderFor: (configured) => path.join(engine.stateFolder, 'objects', configured.replace(/\W+/g, '-')),
      }),
  };
}
