import type { Transaction } from '../../tx/transaction';
import { StaleObjectError } from '../errors';
import { type BusinessObject, STATE } from '../objects/business-object';
import { Work } from '../objects/work';
import { allOf } from '../query/criteria';
import type { Condition } from '../query/query';
import { type Binding, chunks, KEYS_AT_ONCE } from './binding';

/** Matches the object's row, and with a version only while nobody else has saved it. */
export function asLastRead({ definition: { id, version } }: Binding, object: BusinessObject): Condition {
  const { stored } = object[STATE];
  const key: Condition = { op: 'eq', path: [id], value: stored[id.name] };
  if (!version) return key;
  const value = stored[version.name];
  return allOf([key, value === null ? { op: 'null', path: [version] } : { op: 'eq', path: [version], value }]);
}

/** The error for a write that matched no row, if the reason is a newer version. */
export async function staleness(
  binding: Binding,
  object: BusinessObject,
  transaction: Transaction,
): Promise<StaleObjectError | undefined> {
  const { label, stored } = object[STATE];
  const { id, version } = binding.definition;
  if (!version || (await binding.count(binding.withKeys([stored[id.name]]))) === 0) return undefined;
  binding.forget(transaction);
  return new StaleObjectError(`${label} was changed by someone else after it was read; read it again`);
}

/** Order: before-hook, children, row, after-hook, event. Gives whether the row was there. */
export async function deleteObject(
  binding: Binding,
  object: BusinessObject,
  transaction: Transaction,
): Promise<boolean> {
  const state = object[STATE];
  if (state.isNew) return false;
  await binding.host.hook('beforeDelete', object);
  await deleteChildren(binding, [object.id], transaction);
  const table = await binding.table(transaction);
  const found = (await table.delete(asLastRead(binding, object), transaction)) > 0;
  const stale = found ? undefined : await staleness(binding, object, transaction);
  if (stale) throw stale;
  binding.cache(transaction)?.delete(object.id!);
  state.written(state.stored, true, Work.of(transaction).epoch);
  if (!found) return false;
  await binding.host.hook('afterDelete', object);
  await binding.host.emit({ type: 'deleted', object });
  return true;
}

/** Deletes rows and their children without reading the objects, so no hook runs. */
export async function deleteWhere(binding: Binding, where: Condition, transaction: Transaction): Promise<number> {
  const { id, relations } = binding.definition;
  const table = await binding.table(transaction);
  binding.host.joined(transaction, true);
  binding.forget(transaction);
  if (!relations?.some((relation) => relation.cascadeDelete)) return table.delete(where, transaction);
  const keys: unknown[] = [];
  for await (const rows of table.cursor({ ...binding.keyQuery([]), where }, transaction)) {
    for (const row of rows) keys.push(row[id.name]);
  }
  for (const some of chunks(keys, KEYS_AT_ONCE)) {
    await deleteChildren(binding, some, transaction);
    await table.delete(binding.withKeys(some), transaction);
  }
  return keys.length;
}

async function deleteChildren(binding: Binding, keys: unknown[], transaction: Transaction): Promise<void> {
  for (const relation of binding.definition.relations ?? []) {
    if (!relation.cascadeDelete) continue;
    const child = binding.host.other(relation.target);
    const parts = [child.childrenOf(relation, keys)];
    if (child === binding) parts.push({ op: 'notIn', path: [binding.definition.id], values: keys });
    await deleteEach(child, allOf(parts), transaction);
  }
}

/** Like `deleteWhere`, but hooks and listeners see each object. */
export async function deleteEach(binding: Binding, where: Condition, transaction: Transaction): Promise<number> {
  if (!binding.host.isObserved()) return deleteWhere(binding, where, transaction);
  binding.host.joined(transaction, true);
  let count = 0;
  for (const object of await binding.find({ ...binding.keyQuery([]), where })) {
    if (await deleteObject(binding, object, transaction)) count++;
  }
  return count;
}
