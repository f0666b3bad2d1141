import type { Answers, Unreachable } from './ask';
import type { EngineStatus, OutageStatus, RouteStatus } from './status';

/** All the engines of a project folder as one. It is what `guanaco status --json` prints. */
export interface Overview {
  readonly running: boolean;
  readonly engines: readonly Pick<EngineStatus, 'name' | 'state' | 'host' | 'pid' | 'startedAt'>[];
  readonly unreachable: readonly Unreachable[];
  readonly routes: readonly RouteOverview[];
  readonly outages: readonly OutageStatus[];
  readonly failedMessages?: number;
}

export interface RouteOverview extends Omit<RouteStatus, 'underWay'> {
  /** Each with the engine that holds it. */
  readonly underWay: readonly (RouteStatus['underWay'][number] & Pick<EngineStatus, 'host' | 'pid'>)[];
}

const BEST_STATE_FIRST = ['running', 'paused', 'stopped'] as const;

/** Engines differ on a file: one backs off from it, while another has just not come to it. The first tells more. */
function weightOf(reason: string): number {
  if (reason.startsWith('ready, but')) return 0;
  return reason.startsWith('ready') ? 1 : reason.startsWith('held by another') ? 2 : 3;
}

function joinRoute(id: string, engines: readonly EngineStatus[]): RouteOverview {
  const copies = engines.flatMap(({ routes, host, pid }) =>
    routes.filter((route) => route.id === id).map((route) => ({ route, host, pid })),
  );
  const routes = copies.map(({ route }) => route);
  const underWay = copies.flatMap(({ route, host, pid }) => route.underWay.map((input) => ({ ...input, host, pid })));
  const reasons = new Map<string, string>();
  for (const { name, reason } of routes.flatMap(({ waiting }) => waiting)) {
    const known = reasons.get(name);
    if (known === undefined || weightOf(reason) > weightOf(known)) reasons.set(name, reason);
  }
  for (const { name } of underWay) reasons.delete(name);
  return {
    ...routes[0],
    state: BEST_STATE_FIRST.find((state) => routes.some((route) => route.state === state))!,
    completed: routes.reduce((sum, { completed }) => sum + completed, 0),
    failed: routes.reduce((sum, { failed }) => sum + failed, 0),
    underWay,
    backlog: Math.max(...routes.map(({ backlog }) => backlog)),
    waiting: [...reasons].map(([name, reason]) => ({ name, reason })),
  };
}

/** `fromFiles` stands in for the engines when none runs. */
export function overview({ engines, unreachable }: Answers, fromFiles?: EngineStatus): Overview {
  const all = fromFiles ? [fromFiles] : engines;
  const ids = new Set(all.flatMap(({ routes }) => routes.map(({ id }) => id)));
  const outages = new Map(all.flatMap(({ outages }) => outages.map((outage) => [outage.resource, outage] as const)));
  return {
    running: !fromFiles,
    engines: engines.map(({ name, state, host, pid, startedAt }) => ({ name, state, host, pid, startedAt })),
    unreachable,
    routes: [...ids].map((id) => joinRoute(id, all)),
    outages: [...outages.values()],
    failedMessages: all.map(({ failedMessages }) => failedMessages).find((count) => count !== undefined),
  };
}
