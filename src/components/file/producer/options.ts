import { ConfigError } from '../../../base/errors';
import { option, type Options } from '../../../engine/plugin/options';
import type { CommonOptions } from '../options';

export const producerOptions = {
  fileExist: option
    .choice(
      ['Override', 'Append', 'Fail', 'Ignore', 'Move', 'TryRename'],
      'What to do if the name is taken. `TryRename` is the same as `Override`.',
    )
    .default('Override'),
  moveExisting: option.template('With `fileExist=Move`, the folder or the new name of the file that was there.'),
  subfolder: option.template('A folder inside the endpoint to write into. It may not hold `..`.'),
  tempPrefix: option.text('Writes under the name with this prefix and then renames, in place of a hidden name.'),
  tempFileName: option.template("Like `tempPrefix`, but the whole temporary name, counted from the target's folder."),
  appendChars: option.text('Text to add after each appended body; `\\n` and `\\t` are understood.'),
  allowNullBody: option.boolean('Writes an empty file for a message with no body, which is otherwise an error.'),
  keepLastModified: option.boolean('Gives the file the time in the header `CamelFileLastModified`.'),
  chmod: option.text("The file's permissions in octal, such as `640`."),
  chmodDirectory: option.text('The permissions of the folders that are created, in octal.'),
  forceWrites: option.ignored('a file is always synced before its input is acknowledged'),
  eagerDeleteTargetFile: option.ignored('the old file stays until the new one replaces it'),
  moveExistingFileStrategy: option.refused('use moveExisting'),
  checksumFileAlgorithm: option.refused('compute the checksum in a bean, and write it with a second step'),
};

export type ProducerOptions = Options<typeof producerOptions> & CommonOptions;

export function checkProducerOptions({ fileExist, moveExisting, tempPrefix, tempFileName }: ProducerOptions): void {
  if (fileExist === 'Move' && !moveExisting) throw new ConfigError('fileExist=Move needs moveExisting');
  if (fileExist !== 'Move' && moveExisting) throw new ConfigError('moveExisting needs fileExist=Move');
  if (fileExist === 'Append' && (tempPrefix !== undefined || tempFileName)) {
    throw new ConfigError('fileExist=Append writes in place; leave out tempPrefix and tempFileName');
  }
}

export function parseMode(name: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (!/^0?[0-7]{3}$/.test(text)) throw new ConfigError(`${name} is "${text}"; write three octal digits, such as 640`);
  return parseInt(text, 8);
}
