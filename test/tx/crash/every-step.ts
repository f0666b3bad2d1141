import { CRASH_POINTS } from '../../../src/tx/crash-points';
import type { TestDatabase } from '../../support/databases';
import { Ledger, startNode } from './ledger';
import type { NodePlan } from './node';

/** Kills a node at each planned point in turn, lets another finish, and answers what went wrong. */
async function crash(databases: TestDatabase[], ...plans: (NodePlan & { inputs?: number })[]) {
  const ledger = new Ledger(databases).drop(plans[0].inputs ?? 2);
  let killed = false;
  for (const plan of plans) {
    killed = (await startNode(ledger.folder, plan).ended) === 'SIGKILL';
    ledger.collect();
  }
  await ledger.finish();
  return { killed, faults: await ledger.faults() };
}

const times = (count: number, point: string) =>
  Array.from({ length: count }, (_, index) => ({ point, nth: index + 1 }));

/** The tests of one set of databases. `count` says how many `open` gives. */
export function killsAtEveryStep(count: number, open: () => Promise<TestDatabase[]>) {
  let databases: TestDatabase[];
  beforeAll(async () => {
    databases = await open();
  }, 120_000);

  // Each input has a file, a done-file and an append to carry out, and a branch to commit for each further database.
  const actions = 3 + Math.max(0, count - 1);
  const passages = (point: string) => {
    if (point === 'commit:recorded') return count > 0 ? 1 : 0;
    if (point === 'commit:prepared') return Math.max(0, count - 1);
    return point === 'finish:action' ? actions : 1;
  };
  const stepsOf = (phase: RegExp) =>
    CRASH_POINTS.filter((point) => phase.test(point)).flatMap((point) => times(passages(point), point));

  test.each(stepsOf(/^(commit|finish):/))('a kill at $point ($nth) loses and doubles nothing', async (plan) => {
    expect(await crash(databases, plan)).toEqual({ killed: true, faults: [] });
  });

  test.each(stepsOf(/^(recover|finish):/))('nor does a second kill, in recovery at $point ($nth)', async (plan) => {
    // The first kill leaves something to undo, or something to finish.
    const first = plan.point === 'recover:removed-staged' ? 'commit:checked' : 'commit:decided';
    expect(await crash(databases, { point: first }, plan)).toEqual({ killed: true, faults: [] });
  });

  // Only inputs that write to one database share a commit.
  if (count === 1) {
    const points = ['staged', 'recorded', 'checked', 'decided'].map((point) => ({ point: `commit:${point}` }));
    test.each([...points, { point: 'finish:action', nth: 2 * actions + 1 }])(
      'nor does a kill at $point of inputs that commit together',
      async (plan) => {
        expect(await crash(databases, { ...plan, inGroup: true, inputs: 12 })).toEqual({ killed: true, faults: [] });
      },
    );
  }

  // A commit that has a prepared branch to finish never goes to the thread.
  if (count < 2) {
    test("nor does a kill while the disk's thread carries out a commit", async () => {
      expect(await crash(databases, { onThread: true, inputs: 12 })).toEqual({ killed: true, faults: [] });
    });
  }

  test('without the decision record, the same kill doubles', async () => {
    const { faults } = await crash(databases, { point: 'finish:action', nth: actions, withoutRecord: true });
    const doubled = count > 0 ? ['file doubled', 'line doubled', 'row doubled'] : ['file doubled', 'line doubled'];
    expect(faults.map((fault) => fault.split(':')[0])).toEqual(expect.arrayContaining(doubled));
  });
}
