import fs from 'node:fs';
import path from 'node:path';
import { parse, stringify } from 'yaml';
import { decodeTextLeniently } from '../../base/charset';
import { ConfigError, toError } from '../../base/errors';
import { filesUnder } from '../../base/files-under';
import type { Rows } from './job';

/** What a run leaves: the files by their names in the project, and the rows. */
export interface Outcome {
  readonly files: ReadonlyMap<string, Buffer>;
  readonly rows: Rows;
}

export function readFolder(folder: string, skip?: (name: string) => boolean): Map<string, Buffer> {
  return new Map(filesUnder(folder, skip).map((name) => [name, fs.readFileSync(path.join(folder, name))]));
}

function textIfThere(file: string): string {
  return fs.existsSync(file) ? decodeTextLeniently(fs.readFileSync(file), { file }).text : '';
}

function readRowsFile(file: string): Rows {
  let rows: unknown;
  try {
    rows = parse(textIfThere(file)) ?? {};
  } catch (error) {
    throw new ConfigError(toError(error).message, { at: { file }, cause: error });
  }
  if (typeof rows === 'object' && rows !== null && Object.values(rows).every(Array.isArray)) return rows as Rows;
  throw new ConfigError('expected a list of rows under the name of each entity', { at: { file } });
}

/** A folder with `given/`, and what is expected of it. */
export class TestCase {
  readonly name: string;
  readonly givenFolder: string;
  readonly #expectedFolder: string;
  readonly #expectedRows: string;

  constructor(private readonly folder: string) {
    this.name = path.basename(folder);
    this.givenFolder = path.join(folder, 'given');
    this.#expectedFolder = path.join(folder, 'expected');
    this.#expectedRows = path.join(folder, 'expected-rows.yaml');
  }

  /** The `setup.sql` of all cases, then its own. */
  get setup(): string {
    return ['..', '.'].map((place) => textIfThere(path.join(this.folder, place, 'setup.sql'))).join('\n');
  }

  get givenRows(): Rows {
    return readRowsFile(path.join(this.folder, 'given-rows.yaml'));
  }

  /** `undefined` if nothing has been recorded. */
  get expected(): Outcome | undefined {
    if (!fs.existsSync(this.#expectedFolder) && !fs.existsSync(this.#expectedRows)) return undefined;
    return { files: readFolder(this.#expectedFolder), rows: readRowsFile(this.#expectedRows) };
  }

  record({ files, rows }: Outcome): void {
    fs.rmSync(this.#expectedFolder, { recursive: true, force: true });
    for (const [name, bytes] of files) {
      fs.mkdirSync(path.dirname(path.join(this.#expectedFolder, name)), { recursive: true });
      fs.writeFileSync(path.join(this.#expectedFolder, name), bytes);
    }
    // Git keeps no empty folder, so a case that expects nothing at all is marked by an empty list of rows.
    if (Object.keys(rows).length > 0 || files.size === 0) fs.writeFileSync(this.#expectedRows, stringify(rows));
    else fs.rmSync(this.#expectedRows, { force: true });
  }
}

/** The cases in a folder: all, or those whose names contain `filter`. */
export function findCases(folder: string, filter = ''): TestCase[] {
  const all = fs.existsSync(folder)
    ? fs
        .readdirSync(folder)
        .sort()
        .map((name) => new TestCase(path.join(folder, name)))
    : [];
  const cases = all.filter(({ name, givenFolder }) => name.includes(filter) && fs.existsSync(givenFolder));
  if (cases.length > 0) return cases;
  throw new ConfigError(
    `no case was found; put input files under ${folder}/${filter || 'NAME'}/given/, at the paths that they have in the project`,
  );
}
