import { DataError } from '../../base/errors';
import type { Transaction } from '../../tx/transaction';
import type { Relation, Row, ScalarProperty } from '../entity/definition';
import { ConstraintError, ObjectNotFoundError } from '../errors';
import { type BusinessObject, STATE } from '../objects/business-object';
import { Intake } from '../records/intake';
import { allOf } from '../query/criteria';
import type { Condition } from '../query/query';
import type { Binding } from './binding';
import { asLastRead, deleteEach, staleness } from './deleting';
import type { Draft } from './draft';
import { addedChildren } from './drafting';
import { adopted, insert, markStored, pinned } from './inserting';

function nextVersion({ type }: ScalarProperty, now: unknown): unknown {
  if (type === 'timestamp') return new Date(Math.max(Date.now(), ((now as Date | null)?.getTime() ?? 0) + 1));
  return type === 'long' ? ((now as bigint | null) ?? -1n) + 1n : ((now as number | null) ?? -1) + 1;
}

/** Writes what has changed. Order: change date, before-hook, write, added children, after-hook, event. */
export async function saveObject(
  binding: Binding,
  object: BusinessObject,
  transaction: Transaction,
  source?: Draft,
): Promise<void> {
  const { definition, host } = binding;
  const { id, version } = definition;
  const state = object[STATE];
  if (state.isNew) throw new DataError(`${state.label} is not stored; use create or upsert`);
  state.stamp('changeDate', new Date());
  await host.hook('beforeSave', object);
  const intake = new Intake();
  const changes = state.changedRow(intake);
  if (id.name in changes) intake.report(id.name, 'cannot change');
  binding.codec.reader.checkRequired(changes, intake);
  const children = addedChildren(binding, object, intake);
  if (intake.failed) throw intake.takeError(state.label, source?.at);
  if (version) changes[version.name] = nextVersion(version, state.stored[version.name]);
  if ((await update(binding, asLastRead(binding, object), changes, transaction, source)) === 0) {
    throw (await staleness(binding, object, transaction)) ?? new ObjectNotFoundError(`${state.label} has been deleted`);
  }
  markStored(binding, object, { ...state.stored, ...changes }, transaction);
  for (const relation of children?.keys() ?? []) {
    const child = host.other(relation.target);
    const drafts = adopted(child, relation, { row: {}, children }, object.id!);
    await addChildren(child, relation, object, drafts, transaction);
  }
  await host.hook('afterSave', object);
  await host.emit({ type: 'updated', object });
}

async function update(
  binding: Binding,
  where: Condition,
  changes: Row,
  transaction: Transaction,
  source?: Draft,
): Promise<number> {
  const table = await binding.table(transaction);
  if (Object.keys(changes).length === 0) return table.count(where, transaction);
  try {
    return await table.update(where, changes, transaction);
  } catch (error) {
    throw error instanceof ConstraintError ? pinned(error, binding, [source ?? { row: changes }]) : error;
  }
}

async function addChildren(
  child: Binding,
  relation: Relation,
  parent: BusinessObject,
  drafts: Draft[],
  transaction: Transaction,
): Promise<void> {
  child.host.joined(transaction, true);
  const stored = drafts.flatMap(({ object }) => (object && !object.isNew() ? [object] : []));
  if (!relation.many)
    await dropChildren(
      child,
      relation,
      parent,
      stored.map(({ id }) => id),
      transaction,
    );
  for (const object of stored) await saveObject(child, object, transaction);
  const fresh = drafts.filter(({ object }) => !object || object.isNew());
  if (fresh.length > 0) await insert(child, fresh, transaction);
}

/** Takes a parent's children away from it, but for those with these keys. */
export async function dropChildren(
  child: Binding,
  relation: Relation,
  parent: BusinessObject,
  kept: unknown[],
  transaction: Transaction,
): Promise<void> {
  const others = child.criteria().where({ [child.definition.id.name]: { notIn: kept } });
  const where = allOf([child.childrenOf(relation, [parent.id]), others]);
  if (relation.cascadeDelete) await deleteEach(child, where, transaction);
  else await updateWhere(child, where, { [relation.by]: null }, transaction);
}

/** Sets values on all matching rows without hooks. Versions go up, so that objects read earlier become stale. */
export async function updateWhere(
  binding: Binding,
  where: Condition,
  given: Row,
  transaction: Transaction,
): Promise<number> {
  const { id, version } = binding.definition;
  const intake = new Intake();
  if (id.name in given) intake.report(id.name, 'cannot change');
  binding.codec.reader.checkRequired(given, intake);
  if (intake.failed) throw intake.takeError(binding.name);
  const changes = binding.codec.dates.includes('changeDate') ? { ...given, changeDate: new Date() } : given;
  binding.forget(transaction);
  if (!version) return update(binding, where, changes, transaction);
  const rows = await binding.rows({ ...binding.keyQuery([]), where, lock: 'wait' }, transaction);
  for (const row of rows) {
    const next = { ...changes, [version.name]: nextVersion(version, row[version.name]) };
    await update(binding, binding.withKeys([row[id.name]]), next, transaction);
  }
  return rows.length;
}
