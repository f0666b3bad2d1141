import { DataError } from '../../base/errors';
import { TreeTarget } from '../../xml/serialize/tree-target';
import type { Writer } from '../../xml/serialize/writer';
import { isNCName } from '../../xml/tree';
import { Fragment, isNodes, toText, type Value } from '../../xpath/runtime/values';

export function fail(reason: string): never {
  throw new DataError(reason);
}

/** Builds the value of a variable. */
export class FragmentTarget extends TreeTarget {
  fragment(): Fragment {
    return new Fragment(this.bareText ?? this.root);
  }
}

export function copyValue(writer: Writer, value: Value): void {
  if (isNodes(value)) for (const node of value) writer.copy(node);
  else if (value instanceof Fragment && !value.isBareText) writer.copy(value.root);
  else writer.text(toText(value));
}

/** A space keeps hyphens from ending the comment. */
export function commentText(text: string): string {
  return text.replace(/-(?=-|$)/g, '- ');
}

export function instructionTarget(name: string): string {
  if (isNCName(name) && name.toLowerCase() !== 'xml') return name;
  return fail(`"${name}" is not a valid name for a processing instruction`);
}

export function instructionData(text: string): string {
  return text.replace(/^[ \t\r\n]+/, '').replaceAll('?>', '? >');
}
