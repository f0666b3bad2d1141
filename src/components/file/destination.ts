import type { Awaitable } from '../../base/awaitable';
import { DataError } from '../../base/errors';
import type { Exchange } from '../../engine/message/exchange';
import type { Expression } from '../../engine/plugin/contracts';
import { EXPRESSION_START } from '../../model/simple-text';
import { FILE_FAILURE } from './failures';
import { Folder } from './folder';
import { asName, fixedText } from './names';

const LEADING_PARENT = /^\$(?:simple)?\{file:parent\}[/\\]/;

/** Where a file is moved to. `described` gives a message whose file headers are that file's. */
export type Destination = (file: string, described: () => Exchange) => Awaitable<string>;

/** Keeps a file's name, in a folder that counts from the file's own. */
export function intoFolder({ storage: { path } }: Folder, name: string): (file: string) => string {
  let last = { parent: '', folder: '' };
  return (file) => {
    const parent = path.dirname(file);
    if (parent !== last.parent) last = { parent, folder: path.resolve(parent, name) + path.sep };
    return last.folder + path.basename(file);
  };
}

/**
 * Compiles `move` and its kin. Plain text names a folder. An expression gives the whole new name: its fixed beginning
 * may lead anywhere, but the values in it cannot lead on from there.
 */
export function destination(folder: Folder, expression: Expression, jailed: boolean): Destination {
  const plain = fixedText(expression);
  if (plain !== undefined) return intoFolder(folder, plain);
  const { storage } = folder;
  const text = expression.text ?? '';
  const [beginning] = text.replace(LEADING_PARENT, '').split(EXPRESSION_START);
  const fixedFolder = beginning.replace(/[^/\\]*$/, '');

  return async (file, described) => {
    const exchange = described();
    const name = asName(await expression(exchange), exchange);
    if (name === '') throw new DataError(`${text} gives an empty name`, { javaClass: FILE_FAILURE });
    const to = folder.resolve(/[/\\]$/.test(name) ? name + storage.path.basename(file) : name);
    if (!jailed) return to;
    const root = LEADING_PARENT.test(text)
      ? storage.path.resolve(storage.path.dirname(file), fixedFolder)
      : folder.resolve(fixedFolder);
    await new Folder(storage, root, folder.show(root)).confine(to, name);
    return to;
  };
}
