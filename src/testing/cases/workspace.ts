import { spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { GuanacoError } from '../../base/errors';
import { filesUnder } from '../../base/files-under';
import { workerFile } from '../../base/package-folder';
import { isInside } from '../../base/paths';
import type { StepInfo } from '../../engine/plugin/context';
import type { Project } from '../../project/load';
import { type Job, JOB_FILE, type JobResult, KILLED_FILE, RESULT_FILE } from './job';
import { readFolder } from './test-case';

const NEVER_COPIED = /(^|\/)(\.git|\.guanaco|node_modules)$/;
const RUN_JOB = `require(process.argv[1])().then(() => process.exit(), (error) => { console.error(error.message); process.exit(1); })`;

function foldersOf(step: StepInfo): string[] {
  const own = step.endpoints.filter(({ scheme }) => scheme === 'file').map(({ path }) => path);
  return [...own, ...step.children.flatMap(foldersOf)];
}

/** The files that make up a project: all but its cases, and the folders that its messages pass through. */
export function projectFiles({ context, files }: Project, casesFolder: string): string[] {
  const { folder } = context;
  const left = [casesFolder, ...context.routes.flatMap(({ outline }) => foldersOf(outline))].map((name) =>
    path.resolve(folder, name),
  );
  const copied = filesUnder(folder, (name) => NEVER_COPIED.test(name) || left.includes(path.join(folder, name)));
  const named = files
    .filter((file) => isInside(folder, file))
    .map((file) => path.relative(folder, file).replaceAll(path.sep, '/'));
  return [...new Set([...copied, ...named.filter((name) => !name.includes('node_modules/'))])];
}

function nearestPackages(folder: string): string | undefined {
  const here = path.join(folder, 'node_modules');
  if (fs.existsSync(here)) return here;
  return folder === path.dirname(folder) ? undefined : nearestPackages(path.dirname(folder));
}

/** A temporary copy of a project with one case's files in it. */
export class Workspace {
  readonly folder: string = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'guanaco-case-')));
  readonly #before: ReadonlyMap<string, Buffer>;

  constructor(project: string, names: readonly string[], givenFolder: string) {
    for (const name of names) fs.cpSync(path.join(project, name), path.join(this.folder, name));
    fs.cpSync(givenFolder, this.folder, { recursive: true });
    fs.mkdirSync(path.join(this.folder, '.guanaco'));
    this.#before = this.#read();
    const packages = nearestPackages(project);
    if (packages) fs.symlinkSync(packages, path.join(this.folder, 'node_modules'), 'junction');
  }

  /** The files that are new or changed. */
  changedFiles(): Map<string, Buffer> {
    return new Map([...this.#read()].filter(([name, bytes]) => !this.#before.get(name)?.equals(bytes)));
  }

  /** Tells one writing of a file from another, also if they have the same bytes. */
  writingOf(name: string): string {
    const { ino, mtimeNs } = fs.statSync(path.join(this.folder, name), { bigint: true });
    return `${ino} ${mtimeNs}`;
  }

  /** Answers `undefined` if the process killed itself, as the job asked. */
  async run(job: Job, timeout: number): Promise<JobResult | undefined> {
    fs.writeFileSync(path.join(this.folder, JOB_FILE), JSON.stringify(job), { mode: 0o600 });
    const child = spawn(process.execPath, ['-e', RUN_JOB, workerFile('case')], {
      cwd: this.folder,
      stdio: ['ignore', 'ignore', 'pipe'],
      timeout,
      killSignal: 'SIGKILL',
    });
    let stderr = '';
    child.stderr.setEncoding('utf8').on('data', (text: string) => (stderr += text));
    const code = await new Promise<number | null>((resolve, reject) => child.on('error', reject).on('close', resolve));
    if (code === 0) return JSON.parse(fs.readFileSync(path.join(this.folder, RESULT_FILE), 'utf8')) as JobResult;
    if (child.killed)
      throw new GuanacoError(`the routes were not done after ${timeout / 1000} s; --timeout allows more`);
    if (job.killAt && fs.existsSync(path.join(this.folder, KILLED_FILE))) return undefined;
    throw new GuanacoError(stderr.trim() || 'the process ended without a word');
  }

  remove(): void {
    fs.rmSync(this.folder, { recursive: true, force: true });
  }

  #read(): Map<string, Buffer> {
    return readFolder(this.folder, (name) => NEVER_COPIED.test(name));
  }
}
