import os from 'node:os';
import { from, lastValueFrom, mergeMap, toArray } from 'rxjs';
import { ConfigError, toError } from '../../base/errors';
import { crashDamage, type FullRun, killPlan } from './crash-damage';
import { differences } from './differences';
import type { Job, Passing } from './job';
import { withScratchDatabase } from './scratch-database';
import type { Outcome, TestCase } from './test-case';
import { Workspace } from './workspace';

export interface RunnerOptions {
  readonly folder: string;
  /** The names of the project's files. */
  readonly files: readonly string[];
  readonly project: Job['project'];
  /** The URL of a server on which to make the scratch databases. */
  readonly database?: string;
  readonly timeout: number;
  readonly update?: boolean;
  readonly crash?: boolean;
}

export interface CaseResult {
  readonly name: string;
  /** Empty if the case has passed. */
  readonly faults: readonly string[];
  readonly updated?: boolean;
  readonly kills?: number;
  readonly seconds: number;
}

const ARCHIVED = /(^|\/)\.camel\//;

/** Runs one case: undisturbed, and if asked, once more for each point at which the process can die. */
class CaseRun {
  constructor(
    private readonly testCase: TestCase,
    private readonly options: RunnerOptions,
  ) {}

  async judge(): Promise<Pick<CaseResult, 'faults' | 'updated' | 'kills'>> {
    const { testCase, options } = this;
    const undisturbed = await this.#inScratch((workspace, job) => this.#runToEnd(workspace, job));
    const found = outcomeOf(undisturbed);
    const { expected } = testCase;
    const faults = expected
      ? differences(expected, found)
      : ['nothing is expected yet; run guanaco test --update, and read what it records'];
    const updated = options.update && faults.length > 0;
    if (updated) testCase.record(found);
    else if (faults.length > 0)
      return { faults: [...faults, ...undisturbed.result.complaints.map((line) => `logged: ${line}`)] };
    return { updated, faults: [], ...(options.crash && (await this.#crash(undisturbed))) };
  }

  async #crash(undisturbed: FullRun): Promise<Pick<CaseResult, 'faults' | 'kills'>> {
    const plan = killPlan(undisturbed.result.points);
    const trials = from(plan).pipe(
      mergeMap(
        async (passing) => ({ passing, damage: await this.#killAt(passing, undisturbed) }),
        os.availableParallelism(),
      ),
    );
    const results = await lastValueFrom(trials.pipe(toArray()));
    const pointsByDamage = new Map<string, Set<string>>();
    for (const { passing, damage = [] } of results) {
      for (const line of damage)
        pointsByDamage.set(line, (pointsByDamage.get(line) ?? new Set<string>()).add(passing.point));
    }
    const faults = [...pointsByDamage].map(([line, points]) =>
      [line, ...[...points].map((point) => `  by a kill: ${point}`)].join('\n'),
    );
    return { faults: faults.sort(), kills: results.filter(({ damage }) => damage).length };
  }

  /** `undefined` if the point was not reached this time, as grouped commits may have it. */
  #killAt(killAt: Passing, undisturbed: FullRun): Promise<string[] | undefined> {
    return this.#inScratch(async (workspace, job) => {
      if (await workspace.run({ ...job, killAt }, this.options.timeout)) return undefined;
      const visible = [...workspace.changedFiles().keys()].filter((name) => !/(^|\/)\./.test(name));
      const writings = new Map(visible.map((name) => [name, workspace.writingOf(name)]));
      const recovered = await this.#runToEnd(workspace, { ...job, recovering: true });
      const writtenAgain = visible.filter(
        (name) => recovered.files.has(name) && workspace.writingOf(name) !== writings.get(name),
      );
      return crashDamage(undisturbed, recovered, writtenAgain);
    });
  }

  async #runToEnd(workspace: Workspace, job: Job): Promise<FullRun> {
    const result = (await workspace.run(job, this.options.timeout))!;
    return { result, files: workspace.changedFiles() };
  }

  #inScratch<T>(work: (workspace: Workspace, job: Job) => Promise<T>): Promise<T> {
    const { folder, files, project, database: url } = this.options;
    const { givenFolder, setup, givenRows } = this.testCase;
    return withScratchDatabase(url, async (database) => {
      const workspace = new Workspace(folder, files, givenFolder);
      try {
        return await work(workspace, { project, database, setup, givenRows });
      } finally {
        workspace.remove();
      }
    });
  }
}

/** Without the archived inputs and the empty tables, which would only be noise in every case. */
function outcomeOf({ files, result }: FullRun): Outcome {
  return {
    files: new Map([...files].filter(([name]) => !ARCHIVED.test(name))),
    rows: Object.fromEntries(Object.entries(result.rows).filter(([, rows]) => rows.length > 0)),
  };
}

export async function runCase(testCase: TestCase, options: RunnerOptions): Promise<CaseResult> {
  const began = performance.now();
  const verdict = await new CaseRun(testCase, options).judge().catch((error: unknown) => {
    if (error instanceof ConfigError) throw error;
    return { faults: [toError(error).message] };
  });
  return { name: testCase.name, ...verdict, seconds: (performance.now() - began) / 1000 };
}
