import { defineSettings } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';

export const fileSettings = defineSettings({
  name: 'file',
  doc: 'All `file:` and `sftp:` endpoints.',
  options: {
    quietTime: option
      .duration('How long a file must stay unchanged before it is read, unless its endpoint says otherwise.')
      .default('1s'),
  },
});

/** The options of both sides, of `file:` and of `sftp:`. */
export const commonOptions = {
  fileName: option.template('The name to write, in place of the header `CamelFileName`; or the only name to read.'),
  doneFileName: option.text(
    'A marker beside the file, such as `${file:name}.done`: written after the file, or awaited before it is read.',
  ),
  charset: option.text('The encoding in which text is read or written.'),
  flatten: option.boolean("Drops the folders from the file's name.").default(false),
  autoCreate: option.boolean('Creates the folder if it is missing.').default(true),
  jailStartingDirectory: option
    .boolean('Refuses names and links that lead outside the folder. Turn it off only for trusted input.')
    .default(true),
  bufferSize: option.ignored('buffers size themselves'),
  copyAndDeleteOnRenameFail: option.ignored('a move to another file system always falls back to a copy'),
  renameUsingCopy: option.ignored('a move to another file system always falls back to a copy'),
};

export type CommonOptions = Options<typeof commonOptions>;
