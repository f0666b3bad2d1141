import { models } from '../../components/dao/models';
import type { Dao } from '../../dao/dao';
import type { SqlDatabase } from '../../dao/stores/sql/database';
import { useDatabase } from '../../dao/stores/sql/databases';
import type { EngineContext } from '../../engine/plugin/context';
import { transactions } from '../../engine/transactions/service';
import { scratchAddress } from '../scratch-stores';
import type { Job, JobResult } from './job';

const STAMPS = ['creationDate', 'changeDate'];

function scratchDatabase(engine: EngineContext): SqlDatabase {
  const { folder: projectFolder, logger } = engine;
  const use = useDatabase(
    { address: scratchAddress(engine) },
    { projectFolder, logger, transactions: engine.service(transactions) },
  );
  engine.onStop(() => use.release());
  return use.database;
}

async function allDaos(engine: EngineContext): Promise<Dao[]> {
  const factories = await (await engine.service(models).ready()).getFactories();
  return factories.flatMap((factory) => factory.getDaos());
}

/** Runs `setup.sql`, whose statements each end in a semicolon at the end of a line, and stores the given rows. */
export async function setUpRows({ setup, givenRows }: Job, engine: EngineContext): Promise<void> {
  const statements = setup
    .replace(/^\s*--.*$/gm, '')
    .split(/;\s*$/m)
    .filter((text) => text.trim() !== '');
  for (const text of statements) await engine.service(scratchDatabase).run({ text, values: [] }, undefined);
  for (const [entity, rows] of Object.entries(givenRows)) {
    const dao = await engine.service(models).dao(entity);
    for (const row of rows) await dao.create(row);
  }
}

/** The rows of every entity, and of every table that `setup.sql` makes. */
export async function readRows({ setup }: Job, engine: EngineContext): Promise<Pick<JobResult, 'rows' | 'generated'>> {
  const result: Pick<JobResult, 'rows' | 'generated'> = { rows: {}, generated: {} };
  for (const dao of await allDaos(engine)) {
    const { id, generator, properties } = dao.binding.definition;
    const unstable = [...STAMPS, ...(generator === 'uuid' ? [id.name] : [])];
    const objects = (await dao.findAll({ sort: id.name })).map((object) => Object.entries(object.toJSON()));
    result.rows[dao.entityName] = objects.map((entries) =>
      Object.fromEntries(entries.filter(([name]) => !unstable.includes(name))),
    );
    const references = properties.filter(({ kind }) => kind === 'reference').map(({ name }) => name);
    result.generated[dao.entityName] = [...(generator === 'assigned' ? [] : [id.name]), ...references];
  }
  for (const [, table] of setup.matchAll(/^\s*create\s+table\s+(?:if\s+not\s+exists\s+)?([\w."`]+)/gim)) {
    const { rows } = await engine.service(scratchDatabase).query(`select * from ${table} order by 1`, [], undefined);
    result.rows[table] = rows;
    result.generated[table] = ['id'];
  }
  return result;
}
