import type { Overview, RouteOverview } from '../engine/status/overview';
import { MOST_REPORTED } from '../engine/status/status';
import { table } from './print';
import { counted } from './words';

const SHOWN_PER_REASON = 10;

function time(iso: string): string {
  return `${iso.slice(0, 19)}Z`;
}

function engineLines({ running, engines, unreachable }: Overview): string[] {
  if (!running) return ['No engine is running in this folder; guanaco run starts one. This is what the files tell.'];
  return [
    ...engines.map(
      ({ state, host, pid, startedAt }) =>
        `Process ${pid} on ${host} is ${state}${startedAt && state === 'running' ? ` since ${time(startedAt)}` : ''}.`,
    ),
    ...unreachable.map(({ pid, reason }) => `Process ${pid} could not be asked: ${reason}.`),
  ];
}

function routeTable({ routes, running }: Overview): string[] {
  if (routes.length === 0) return [];
  const rows = routes.map(({ id, state, completed, failed, underWay, waiting, backlog, from }) => [
    id,
    state,
    ...[completed, failed, underWay.length].map((count) => (running ? String(count) : '-')),
    String(Math.max(waiting.length, backlog)),
    from,
  ]);
  return table([['ROUTE', 'STATE', 'DONE', 'FAILED', 'UNDER WAY', 'WAITING', 'FROM'], ...rows]);
}

/** The rarest reasons come first: in a long backlog, those are the inputs that someone is looking for. */
function inputLines({ id, waiting, backlog, underWay }: RouteOverview, severalNodes: boolean, most: number): string[] {
  const byReason = new Map<string, string[][]>();
  for (const { name, reason } of waiting) {
    if (!byReason.has(reason)) byReason.set(reason, []);
    byReason.get(reason)!.push([name, reason]);
  }
  const handled = underWay.map(({ name, milliseconds, pid, host }) => {
    const holder = severalNodes ? `held by the node with process ${pid} on ${host}, and ` : '';
    return [name, `${holder}being handled for ${(milliseconds / 1000).toFixed(1)} s`];
  });
  const rows = [...[...byReason.values()].sort((a, b) => a.length - b.length), handled].flatMap((group) =>
    group.length > most ? [...group.slice(0, most), [`and ${group.length - most} more`, '(--all lists them)']] : group,
  );
  const limit =
    Math.max(waiting.length, backlog) >= MOST_REPORTED ? `, of which at most ${MOST_REPORTED} were looked at` : '';
  return rows.length === 0 ? [] : [`Inputs of ${id}${limit}:`, ...table(rows).map((line) => `  ${line}`)];
}

/** The lines of `guanaco status`. */
export function statusText(overview: Overview, all: boolean): string[] {
  const { routes, engines, outages, failedMessages } = overview;
  const inputs = routes.map((route) => inputLines(route, engines.length > 1, all ? Infinity : SHOWN_PER_REASON));
  const paragraphs = [
    engineLines(overview),
    routeTable(overview),
    outages.map(({ resource, since, reason }) => `Outage of ${resource} since ${time(since)}: ${reason}`),
    ...inputs,
    routes.length > 0 && inputs.flat().length === 0 ? ['No input is waiting.'] : [],
    failedMessages ? [`${counted(failedMessages, 'failed message')} on record; see guanaco failed.`] : [],
  ];
  return paragraphs.filter((lines) => lines.length > 0).flatMap((lines, index) => (index > 0 ? ['', ...lines] : lines));
}
