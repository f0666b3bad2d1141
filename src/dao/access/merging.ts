import { DataError } from '../../base/errors';
import type { Transaction } from '../../tx/transaction';
import type { Key, Property, Relation, Row } from '../entity/definition';
import { ConstraintError, ObjectNotFoundError, StaleObjectError, ValidationError } from '../errors';
import { type BusinessObject, STATE } from '../objects/business-object';
import { allOf, anyOf } from '../query/criteria';
import type { Condition } from '../query/query';
import { Intake } from '../records/intake';
import { fingerprint, sameValue } from '../values/fingerprint';
import { showValue } from '../values/reading';
import { type Binding, chunks, KEYS_AT_ONCE } from './binding';
import { deleteEach } from './deleting';
import { describeRecord, type Draft } from './draft';
import { adopted, insert, objectOf } from './inserting';
import { dropChildren, saveObject } from './saving';

export interface Merge {
  /** The properties that identify an object. */
  readonly by: readonly Property[];
  /** What happens to a record that matches no object. */
  readonly missing: 'insert' | 'fail';
  /** Whether every draft is to end with its `object`. */
  readonly wantObjects?: boolean;
}

/** Applies records, drafted with the extent `some`, to the objects that they identify. */
export async function merge(binding: Binding, drafts: Draft[], how: Merge, transaction: Transaction): Promise<void> {
  let round = new Map<unknown, Draft>();
  for (const draft of drafts) {
    const identity = identityOf(binding, draft, how);
    // A later record for the same object must see what the earlier one did.
    if (round.has(identity) || round.size >= KEYS_AT_ONCE) {
      await mergeRound(binding, round, how, transaction, true);
      round = new Map();
    }
    round.set(identity, draft);
  }
  await mergeRound(binding, round, how, transaction, true);
}

/** Deletes the objects that records identify. Gives how many there were. */
export async function deleteIdentified(
  binding: Binding,
  drafts: Draft[],
  by: readonly Property[],
  transaction: Transaction,
): Promise<number> {
  for (const draft of drafts) identityOf(binding, draft, { by, missing: 'fail' });
  let count = 0;
  for (const some of chunks(drafts, KEYS_AT_ONCE))
    count += await deleteEach(binding, identifiedBy(binding, some, by), transaction);
  return count;
}

function identifiedBy(binding: Binding, drafts: Draft[], by: readonly Property[]): Condition {
  if (by.length === 1)
    return binding.withKeys(
      drafts.map(({ row }) => row[by[0].name]),
      by[0],
    );
  return anyOf(drafts.map(({ row }) => allOf(by.map((property) => binding.withKeys([row[property.name]], property)))));
}

function identify(row: Row, by: readonly Property[]): string {
  return by.map((property) => fingerprint(property, row[property.name])).join();
}

/** A record without a generated key is a new object, and stands for itself. */
function identityOf(binding: Binding, draft: Draft, { by, missing }: Merge): string | Draft {
  const lacking = by.filter(({ name }) => (draft.row[name] ?? null) === null);
  if (lacking.length === 0) return identify(draft.row, by);
  if (missing === 'insert' && by[0] === binding.definition.id) return draft;
  const problems = lacking.map(({ name }) => ({ property: name, message: 'is needed to find the object' }));
  throw new ValidationError(describeRecord(binding.name, draft), problems, { at: draft.at });
}

async function mergeRound(
  binding: Binding,
  round: Map<unknown, Draft>,
  how: Merge,
  transaction: Transaction,
  mayRetry: boolean,
): Promise<void> {
  const found = await matches(
    binding,
    [...round].filter(([identity]) => typeof identity === 'string').map(([, draft]) => draft),
    how,
    transaction,
  );
  const unmatched = new Map<unknown, Draft>();
  for (const [identity, draft] of round) {
    const row = found.get(identity);
    if (row) await apply(binding, draft, objectToChange(binding, draft, row, transaction), transaction);
    else if (how.missing === 'insert' && !draft.mustExist) unmatched.set(identity, draft);
    else
      throw new ObjectNotFoundError(`there is no ${binding.name} with ${describeKey(draft.row, how.by)}`, {
        at: draft.at,
      });
  }
  if (unmatched.size === 0) return;
  const inserting = (): Promise<void> => insertMissing(binding, [...unmatched.values()], how, transaction);
  if (!mayRetry) return inserting();
  try {
    await binding.host.transactions().transaction('NESTED', inserting);
  } catch (error) {
    // Another transaction may have added the same object since it was looked for.
    if (!(error instanceof ConstraintError && error.constraint === 'unique')) throw error;
    await mergeRound(binding, unmatched, how, transaction, false);
  }
}

async function matches(
  binding: Binding,
  drafts: Draft[],
  { by }: Merge,
  transaction: Transaction,
): Promise<Map<unknown, Row>> {
  const found = new Map<unknown, Row>();
  if (drafts.length === 0) return found;
  const where = identifiedBy(binding, drafts, by);
  for (const row of await binding.rows({ ...binding.keyQuery([]), where, lock: 'wait' }, transaction)) {
    const identity = identify(row, by);
    if (found.has(identity)) throw new DataError(`more than one ${binding.name} has ${describeKey(row, by)}`);
    found.set(identity, row);
  }
  return found;
}

/** An object that was read earlier is saved itself, so that only its own changes are written. */
function objectToChange(binding: Binding, { object }: Draft, row: Row, transaction: Transaction): BusinessObject {
  const isSame = object && !object.isNew() && object.id === row[binding.definition.id.name];
  return isSame ? object : binding.objectFor(row, binding.cache(transaction));
}

function describeKey(row: Row, by: readonly Property[]): string {
  return by.map(({ name }) => `${name} ${showValue(row[name])}`).join(' and ');
}

/** A record that changes nothing writes nothing, so loading the same file again leaves dates and versions alone. */
async function apply(binding: Binding, draft: Draft, object: BusinessObject, transaction: Transaction): Promise<void> {
  const { version } = binding.definition;
  const state = object[STATE];
  const expected = version && (draft.row[version.name] ?? null);
  if (version && expected !== null && !sameValue(version, expected, state.stored[version.name])) {
    const present = showValue(state.stored[version.name]);
    throw new StaleObjectError(`${state.label} has version ${present}, not ${showValue(expected)}; read it again`, {
      at: draft.at,
    });
  }
  state.assignRow(
    Object.fromEntries(Object.entries(draft.row).filter(([name]) => !binding.codec.managed.includes(name))),
  );
  if (object.isDirty()) await saveObject(binding, object, transaction, draft);
  for (const relation of draft.children?.keys() ?? [])
    await replaceChildren(binding, relation, draft, object, transaction);
  draft.object = object;
}

/** The given children take the place of the present ones. One that has a key is updated. */
async function replaceChildren(
  binding: Binding,
  relation: Relation,
  draft: Draft,
  parent: BusinessObject,
  transaction: Transaction,
): Promise<void> {
  const child = binding.host.other(relation.target);
  const { id } = child.definition;
  const drafts = adopted(child, relation, draft, parent.id!);
  const keys = drafts.map(({ row }) => row[id.name] ?? null).filter((key) => key !== null) as Key[];
  child.host.joined(transaction, true);
  const foreign = child
    .criteria()
    .where({ [id.name]: { in: keys }, and: [{ [relation.by]: { notIn: [parent.id, null] } }] });
  const [taken] =
    keys.length > 0 ? await child.rows({ ...child.keyQuery([]), where: foreign, limit: 1 }, transaction) : [];
  if (taken)
    throw new DataError(`${child.name} ${showValue(taken[id.name])} belongs to another ${binding.name}`, {
      at: draft.at,
    });
  await dropChildren(child, relation, parent, keys, transaction);
  await merge(child, drafts, { by: [id], missing: 'insert' }, transaction);
}

async function insertMissing(
  binding: Binding,
  given: Draft[],
  { wantObjects }: Merge,
  transaction: Transaction,
): Promise<void> {
  const drafts = given.map((draft) => completed(binding, draft));
  if (wantObjects) for (const draft of drafts) draft.object ??= await objectOf(binding, draft);
  await binding.table(transaction);
  await insert(binding, drafts, transaction);
  drafts.forEach(({ object }, index) => (given[index].object = object));
}

/** A copy of the draft as a whole object, with defaults filled in and required values checked. */
function completed(binding: Binding, draft: Draft, parent?: Relation): Draft {
  const { reader } = binding.codec;
  const row = reader.blankRow();
  for (const [name, value] of Object.entries(draft.row)) row[name] = value ?? row[name];
  const intake = new Intake();
  if (!binding.host.suppliesValues) reader.checkRequired(row, intake, parent?.by);
  if (intake.failed) throw intake.takeError(describeRecord(binding.name, draft), draft.at);
  const children = [...(draft.children ?? [])].map(([relation, drafts]): [Relation, Draft[]] => [
    relation,
    drafts.map((each) => completed(binding.host.other(relation.target), { ...each, at: draft.at }, relation)),
  ]);
  return {
    ...draft,
    row,
    object: draft.object?.isNew() ? draft.object : undefined,
    children: draft.children && new Map(children),
  };
}
