import { originOf } from '../../base/record-origin';
import type { Relation } from '../entity/definition';
import { BusinessObject, STATE } from '../objects/business-object';
import { ENTITY } from '../objects/reference';
import type { Intake } from '../records/intake';
import { Sourced } from '../records/sourced';
import { asRecord, isRecord } from '../records/record-reader';
import { showValue } from '../values/reading';
import type { Binding } from './binding';
import { describeRecord, type Draft } from './draft';

const DEEPEST = 64;

/** `whole` fills in defaults and wants the required values; `some` keeps to what the record names. */
export type Extent = 'whole' | 'some';

/** Checks and converts one record with its children, before anything is written. Throws a ValidationError. */
export function draftOf(binding: Binding, input: unknown, intake: Intake, extent: Extent, number?: number): Draft {
  const sourced = input instanceof Sourced ? input : undefined;
  const origin = sourced ? undefined : originOf(input);
  intake.emptyIsNull = sourced ? sourced.emptyIsNull : origin !== undefined && !origin.hasNull;
  const draft = read(binding, sourced ? sourced.record : input, intake, extent, undefined, 0);
  draft.at = sourced?.at ?? origin;
  draft.number = number;
  if (intake.failed) throw intake.takeError(describeRecord(binding.name, draft), draft.at);
  return draft;
}

/** The drafts of the children that wait on an object. */
export function addedChildren(
  binding: Binding,
  object: BusinessObject,
  intake: Intake,
): Map<Relation, Draft[]> | undefined {
  const { added } = object[STATE];
  return (
    added &&
    new Map(
      [...added].map(([relation, given]) => [relation, readChildren(binding, relation, given, intake, 'whole', 0)]),
    )
  );
}

function read(
  binding: Binding,
  record: unknown,
  intake: Intake,
  extent: Extent,
  parent: Relation | undefined,
  depth: number,
): Draft {
  const draft: Draft = { row: {}, object: undefined, children: undefined, at: undefined, number: undefined };
  const { reader } = binding.codec;
  if (!isRecord(record)) intake.report('', `expected an object, found ${showValue(record)}`);
  else if (depth > DEEPEST) intake.report('', `children are nested more than ${DEEPEST} deep`);
  else if (isObjectOf(binding, record) && extent === 'whole') draft.object = record;
  else {
    if (isObjectOf(binding, record)) draft.object = record;
    draft.row = extent === 'whole' ? reader.read(record, intake) : reader.readSome(record, intake);
    if (extent === 'whole' && !binding.host.suppliesValues) reader.checkRequired(draft.row, intake, parent?.by);
    if (binding.definition.relations?.length) draft.children = nestedChildren(binding, record, intake, extent, depth);
    if (binding.codec.definition.transients?.length) draft.record = record;
  }
  return draft;
}

function isObjectOf({ name }: Binding, record: object): record is BusinessObject {
  return record instanceof BusinessObject && record[ENTITY] === name;
}

function nestedChildren(
  binding: Binding,
  record: object,
  intake: Intake,
  extent: Extent,
  depth: number,
): Draft['children'] {
  let children: Map<Relation, Draft[]> | undefined;
  for (const [name, value] of Object.entries(asRecord(record))) {
    const meant = binding.codec.reader.field(name)?.name;
    const relation = binding.definition.relations?.find((each) => each.name === meant);
    if (!relation || value === undefined) continue;
    const given = value === null || value === '' ? [] : [value].flat();
    if (children?.has(relation)) intake.report(relation.name, 'is given twice');
    if (!relation.many && given.length > 1)
      intake.report(relation.name, `holds one object, but ${given.length} are given`);
    (children ??= new Map()).set(relation, readChildren(binding, relation, given, intake, extent, depth));
  }
  return children;
}

function readChildren(
  binding: Binding,
  relation: Relation,
  given: unknown[],
  intake: Intake,
  extent: Extent,
  depth: number,
): Draft[] {
  const child = binding.host.other(relation.target);
  const { prefix } = intake;
  const drafts = given.map((record, index) => {
    intake.prefix = `${prefix}${relation.name}${relation.many ? `[${index}]` : ''}.`;
    return read(child, record, intake, extent, relation, depth + 1);
  });
  intake.prefix = prefix;
  return drafts;
}
