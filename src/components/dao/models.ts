import fs from 'node:fs';
import path from 'node:path';
import { USUAL_NAMES } from '../../dao/config/usual-names';
import type { Dao } from '../../dao/dao';
import type { ModelService } from '../../dao/model-service';
import { UnresolvedError } from '../../dao/config/variables';
import type { EngineContext } from '../../engine/plugin/context';
import { transactions } from '../../engine/transactions/service';
import { MissingError } from '../../model/problems';

export interface Models {
  /** The engine's model service, with its configuration read. Nothing has connected. */
  ready(): Promise<ModelService>;
  dao(entity: string, factory?: string): Promise<Dao>;
  /** Reads a configuration that no route has asked for, since its databases also serve locks and recovery. */
  loadIfConfigured(): Promise<void>;
}

/** The engine's data models. The DAO layer is loaded only when something asks for it. */
export function models(engine: EngineContext): Models {
  let loading: Promise<ModelService> | undefined;
  const ready = (): Promise<ModelService> => (loading ??= load(engine).catch(asMissing));
  return {
    ready,
    dao: async (entity, factory) => (await ready()).findDao(entity, factory).catch(asMissing),
    loadIfConfigured: async () => {
      if (!loading && isConfigured(engine)) await ready();
    },
  };
}

function isConfigured({ daoFactory, folder }: EngineContext): boolean {
  if (daoFactory || process.env.DAO_CONFIG_URL) return true;
  return USUAL_NAMES.some((name) => fs.existsSync(path.join(folder, name)));
}

async function load(engine: EngineContext): Promise<ModelService> {
  const { ModelService } = await import('../../dao/model-service');
  const service = new ModelService({
    host: {
      projectFolder: engine.folder,
      stateFolder: engine.stateFolder,
      logger: engine.logger,
      transactions: engine.service(transactions),
      findClass: (name) => engine.findClass(name),
      property: (name) => engine.property(name),
    },
  });
  engine.onStop(async () => void (await service.stop()));
  if (engine.daoFactory) service.registerFactory('default', engine.daoFactory);
  for (const factory of await service.getFactories()) await factory.check();
  return service;
}

function asMissing(error: unknown): never {
  throw error instanceof UnresolvedError ? new MissingError(error.reason, { at: error.at, cause: error }) : error;
}
