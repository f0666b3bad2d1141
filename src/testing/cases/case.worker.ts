// One run of one case, in a process of its own whose working directory is the scratch folder.
import fs from 'node:fs';
import path from 'node:path';
import { silentLogger } from '../../base/logger';
import type { Instrumentation } from '../../engine/load/site';
import { transactions } from '../../engine/transactions/service';
import { loadProject } from '../../project/load';
import { projectSettings } from '../../project/settings';
import { scratchStores } from '../scratch-stores';
import { confinement } from './confinement';
import { type Job, JOB_FILE, type JobResult, KILLED_FILE, RESULT_FILE } from './job';
import { readRows, setUpRows } from './rows';

/** Calls `pass` before each step, after each route's work, and at each point of a commit. */
function passingPoints(pass: (point: string) => void): Instrumentation {
  return {
    onEngine(engine) {
      engine.service(transactions).coordinator.at = pass;
    },
    onRoute({ id }, hooks) {
      hooks.wrapSteps((processor, step) => (exchange) => {
        pass(`before ${step.name} ${step.label} (${step.id})`.replace('  ', ' '));
        return processor(exchange);
      });
      hooks.wrapRoute((steps) => (exchange) => {
        exchange.unit.onEnd(() => pass(`after route ${id}, before its input is acknowledged`));
        return steps(exchange);
      });
    },
  };
}

async function run(job: Job): Promise<JobResult> {
  const points: Record<string, number> = {};
  const writes: Record<string, number> = {};
  const complaints: string[] = [];
  let counting = false;
  const pass = (point: string): void => {
    if (!counting) return;
    points[point] = (points[point] ?? 0) + 1;
    if (job.killAt?.point !== point || job.killAt.time !== points[point]) return;
    fs.writeFileSync(KILLED_FILE, '');
    process.kill(process.pid, 'SIGKILL');
  };
  const complain = (_: object, message: string): void => void complaints.push(message);
  const { context, supervisor } = await loadProject({
    ...job.project,
    // Nobody else writes into the scratch folder.
    properties: { ...job.project.properties, 'guanaco.file.quietTime': 0 },
    once: true,
    logger: { ...silentLogger, warn: complain, error: complain },
    instrumentation: [scratchStores(job.database), confinement(), passingPoints(pass)],
  });
  context.events$.subscribe((event) => {
    const name = event.type === 'file.written' ? path.relative('.', event.path).replaceAll(path.sep, '/') : undefined;
    if (name) writes[name] = (writes[name] ?? 0) + 1;
  });
  try {
    if (!job.recovering) await setUpRows(job, context);
    counting = true;
    await supervisor.start();
    await supervisor.drained();
    await supervisor.lifecycle.drain((error) => complain({}, String(error)));
    await supervisor.activity.idle();
    return { ...(await readRows(job, context)), points, writes, complaints };
  } finally {
    await supervisor.stop(context.settings(projectSettings).stopTimeout);
  }
}

export default async function runJob(): Promise<void> {
  const result = await run(JSON.parse(fs.readFileSync(JOB_FILE, 'utf8')) as Job);
  fs.writeFileSync(
    RESULT_FILE,
    JSON.stringify(result, (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value)),
  );
}
