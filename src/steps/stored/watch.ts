import { exhaustMap, filter, fromEvent, interval, startWith, switchMap, takeUntil } from 'rxjs';
import { toError } from '../../base/errors';
import { localRepository } from '../../beans/aggregation/local-repository';
import type { Context, EngineContext } from '../../engine/plugin/context';
import { defineSettings } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { Outage } from '../../engine/run/outage';
import { transactions } from '../../engine/transactions/service';
import { namesInUse } from './lasting-name';

export const groupSettings = defineSettings({
  name: 'aggregate',
  doc: 'How stored groups are looked after.',
  options: {
    recoveryInterval: option.duration('How often to look for groups that another node has left.').default('5s'),
    onceWait: option
      .duration('Under `--once`, groups that time out within this are waited for. Others stay for the next run.')
      .default('30s'),
  },
});

/** Groups are found by their step's name, which an edit of the routes may change. They stay, but somebody should know. */
function strayGroupsCheck(engine: EngineContext): void {
  engine.onStart(async () => {
    const names = engine.service(namesInUse);
    const keys = await engine.service(localRepository).keys('');
    const stray = keys.map((key) => key.split('/')).filter(([name, kind]) => kind !== 'page' && !names.has(name));
    if (stray.length === 0) return;
    engine.logger.warn(
      { groups: stray.length },
      `${stray.length} stored groups belong to no step of these routes; if a step's id or source was changed, change it back until they are done`,
    );
  });
}

/**
 * Calls `look` at the start, and then again and again, to take up what a dead process has left on the shelf.
 * Other processes keep real time, whatever the scheduler says.
 */
export function watchShelf(context: Context, look: () => Promise<void>): void {
  const manager = context.service(transactions);
  context.service(strayGroupsCheck);
  const outage = new Outage(context, `the stored groups of ${context.step.id}`);

  async function attempt(): Promise<void> {
    const ended = context.busy();
    try {
      await manager.within(undefined, look);
      outage.succeeded();
    } catch (error) {
      outage.failed(toError(error));
    } finally {
      ended();
    }
  }

  context.events$
    .pipe(
      filter(({ type }) => type === 'engine.started'),
      switchMap(() => interval(context.settings(groupSettings).recoveryInterval).pipe(startWith(0))),
      takeUntil(fromEvent(context.stopping, 'abort')),
      exhaustMap(attempt),
    )
    .subscribe();
}
