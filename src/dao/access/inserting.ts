import { randomUUID } from 'node:crypto';
import { DataError } from '../../base/errors';
import type { Transaction } from '../../tx/transaction';
import type { Key, Relation, Row } from '../entity/definition';
import { ConstraintError, ValidationError } from '../errors';
import { type BusinessObject, STATE } from '../objects/business-object';
import { DATES } from '../objects/codec';
import { Work } from '../objects/work';
import { Intake } from '../records/intake';
import { asRecord } from '../records/record-reader';
import { sameValue } from '../values/fingerprint';
import { showValue } from '../values/reading';
import { type Binding, chunks } from './binding';
import { BATCH_SIZE, describeRecord, type Draft } from './draft';
import { addedChildren } from './drafting';

/**
 * Writes new objects, then their children. For each object the order is: dates, before-hook, write, cache, after-hook,
 * event. The caller has flushed the backlog, or is doing so.
 */
export function insert(binding: Binding, drafts: Draft[], transaction: Transaction, wantKeys = false): Promise<void> {
  return write(binding, drafts, transaction, wantKeys, binding.host.isObserved());
}

/** For rows that were put off while no hook or listener was there to see them. */
export function insertUnobserved(binding: Binding, drafts: Draft[], transaction: Transaction): Promise<void> {
  return write(binding, drafts, transaction, false, false);
}

async function write(
  binding: Binding,
  drafts: Draft[],
  transaction: Transaction,
  wantKeys: boolean,
  observed: boolean,
): Promise<void> {
  const { host, definition } = binding;
  const now = new Date();
  for (const draft of drafts) {
    if (observed || draft.object) await prepareObject(binding, draft, now);
    else for (const date of binding.codec.dates) draft.row[date] ??= now;
    fillKeyAndVersion(binding, draft, now);
  }
  const table = await host.master().table(definition, transaction);
  for (const run of runsByKey(drafts, definition.id.name)) {
    const keys = wantKeys || run.some((draft) => draft.object ?? draft.children);
    try {
      await table.insert(
        run.map((draft) => draft.row),
        keys,
        transaction,
      );
    } catch (error) {
      throw error instanceof ConstraintError ? pinned(error, binding, run) : error;
    }
  }
  const objects = drafts.flatMap(({ object, row }) => (object ? [markStored(binding, object, row, transaction)] : []));
  await insertChildren(binding, drafts, transaction);
  for (const object of observed ? objects : []) {
    await host.hook('afterCreate', object);
    await host.emit({ type: 'created', object });
  }
}

/** The new object that holds what a draft says. */
export async function objectOf(binding: Binding, { row, record }: Draft): Promise<BusinessObject> {
  const object = binding.makeObject();
  await binding.host.hook('afterNewInstance', object);
  const blank = binding.codec.reader.blankRow();
  const given = binding.definition.properties.filter(
    (property) => !sameValue(property, row[property.name], blank[property.name]),
  );
  object[STATE].assignRow(Object.fromEntries(given.map(({ name }) => [name, row[name]])));
  for (const [name, value] of Object.entries(record ? asRecord(record) : {})) {
    const meant = binding.codec.reader.field(name)?.name ?? '';
    if (binding.codec.definition.transients?.includes(meant)) object.set(meant, value);
  }
  return object;
}

async function prepareObject(binding: Binding, draft: Draft, now: Date): Promise<void> {
  const object = (draft.object ??= await objectOf(binding, draft));
  const state = object[STATE];
  if (!state.isNew) throw new DataError(`${state.label} is stored already; use save`);
  if (state.codec !== binding.codec) state.adopt(binding.codec);
  for (const date of DATES) if ((state.values[date] ?? null) === null) state.stamp(date, now);
  await binding.host.hook('beforeCreate', object);
  const intake = new Intake();
  draft.row = { ...state.stored, ...state.changedRow(intake) };
  binding.codec.reader.checkRequired(draft.row, intake);
  const added = addedChildren(binding, object, intake);
  if (intake.failed) throw intake.takeError(describeRecord(binding.name, draft), draft.at);
  for (const [relation, children] of added ?? []) {
    draft.children = new Map(draft.children).set(relation, [...(draft.children?.get(relation) ?? []), ...children]);
  }
}

function fillKeyAndVersion({ definition, name }: Binding, draft: Draft, now: Date): void {
  const { id, generator, version } = definition;
  const { row } = draft;
  if (version) row[version.name] = version.type === 'timestamp' ? now : version.type === 'long' ? 0n : 0;
  if (row[id.name] !== null || generator === 'native') return;
  if (generator === 'uuid') row[id.name] = id.length === 32 ? randomUUID().replaceAll('-', '') : randomUUID();
  else
    throw new ValidationError(describeRecord(name, draft), [{ property: id.name, message: 'is required' }], {
      at: draft.at,
    });
}

/** A store takes rows that all have keys, or all have none. */
function* runsByKey(drafts: Draft[], id: string): Generator<Draft[]> {
  let start = 0;
  for (let end = 1; end <= drafts.length; end++) {
    if (end < drafts.length && (drafts[end].row[id] === null) === (drafts[start].row[id] === null)) continue;
    const run = drafts.slice(start, end);
    start = end;
    yield run;
  }
}

/** The store's refusal, with the record that it is about. */
export function pinned(error: ConstraintError, { name }: Binding, drafts: Draft[]): ConstraintError {
  const draft = drafts.length === 1 ? drafts[0] : drafts[error.rowIndex ?? -1];
  const [first, last] = [drafts[0], drafts.at(-1)!].map(({ at, number }) => at?.line ?? number);
  const range =
    first === undefined ? '' : `, one of ${drafts[0].at?.line ? 'the lines' : 'the records'} ${first} to ${last}`;
  const subject = draft ? describeRecord(name, draft) : name + range;
  const at = draft ? draft.at : drafts[0].at && { file: drafts[0].at.file };
  const reason = subject === name && error.reason.startsWith(`${name} `) ? error.reason : `${subject}: ${error.reason}`;
  return new ConstraintError(error.constraint, reason, { cause: error.cause, at });
}

export function markStored(
  binding: Binding,
  object: BusinessObject,
  row: Row,
  transaction: Transaction,
): BusinessObject {
  object[STATE].written(row, false, Work.of(transaction).epoch);
  binding.cache(transaction)?.set(object.id!, object);
  return object;
}

async function insertChildren(binding: Binding, parents: Draft[], transaction: Transaction): Promise<void> {
  for (const relation of binding.definition.relations ?? []) {
    const child = binding.host.other(relation.target);
    const drafts = parents.flatMap((parent) =>
      adopted(child, relation, parent, parent.row[binding.definition.id.name] as Key),
    );
    if (drafts.length > 0) child.host.joined(transaction, true);
    for (const batch of chunks(drafts, BATCH_SIZE)) await insert(child, batch, transaction);
  }
}

/** The parent's children of one relation, each now pointing at it. */
export function adopted(child: Binding, relation: Relation, parent: Draft, key: Key): Draft[] {
  const drafts = parent.children?.get(relation) ?? [];
  if (drafts.length === 0) return drafts;
  const intake = new Intake();
  const stored = child.codec.reader.readSome({ [relation.by]: key }, intake)[relation.by];
  for (const draft of drafts) {
    [draft.at, draft.number] = [parent.at, undefined];
    const given = draft.row[relation.by] ?? null;
    if (draft.object) draft.object.set(relation.by, key);
    else if (given === null || given === stored) draft.row[relation.by] = stored;
    else intake.report(relation.by, `is ${showValue(given)}, but the object stands inside the parent ${key}`);
  }
  if (intake.failed) throw intake.takeError(child.name, parent.at);
  return drafts;
}
