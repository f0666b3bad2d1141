import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const repository = path.resolve(__dirname, '../..');

const made: string[] = [];
afterAll(() => made.forEach((folder) => fs.rmSync(folder, { recursive: true, force: true })));

/** Writes files, given by relative name, under a folder. */
export function writeFiles(folder: string, files: Record<string, string | Uint8Array>) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), content);
  }
}

/** A temporary folder with these files, removed when the test file ends. */
export function scratch(files: Record<string, string | Uint8Array> = {}) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'guanaco-test-')));
  made.push(folder);
  writeFiles(folder, files);
  return folder;
}

/** The relative names of all files under a folder, hidden ones too, sorted. */
export function listFiles(...parts: string[]) {
  const folder = path.join(...parts);
  if (!fs.existsSync(folder)) return [];
  const names = fs.readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return names.filter((name) => fs.statSync(path.join(folder, name), { throwIfNoEntry: false })?.isFile()).sort();
}

/** The text of all files under a folder, by relative name. */
export function readFiles(...parts: string[]) {
  return Object.fromEntries(
    listFiles(...parts).map((name) => [name, fs.readFileSync(path.join(...parts, name), 'utf8')]),
  );
}
