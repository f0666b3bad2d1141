import type { RouteStatus } from '../../engine/status/status';
import { onPress } from './actions';
import { call } from './api';
import { find, fromTemplate, Rows, setText } from './dom';
import { showState } from './summary';
import { count } from './words';

let chosen: string | undefined;

function create({ id }: RouteStatus): HTMLElement {
  const row = fromTemplate('route-row');
  setText(find('.id', row), id);
  find('.choose', row).addEventListener('click', () => (location.hash = new URLSearchParams({ route: id }).toString()));
  onPress(find('.switch', row), async () => {
    const pauses = find('.state', row).dataset.state === 'running';
    await call('POST', 'routes', id, pauses ? 'pause' : 'resume');
    return pauses ? `${id} is paused. What is under way goes on.` : `${id} is running.`;
  });
  return row;
}

function update(row: HTMLElement, { id, description = '', from, state, completed, failed }: RouteStatus): void {
  const verb = { running: 'Pause', paused: 'Resume', stopped: 'Start' }[state];
  Object.assign(find('.choose', row), { ariaCurrent: String(id === chosen), title: `${description}\n${from}`.trim() });
  setText(find('.from', row), from);
  setText(find('.completed', row), `${count(completed)} completed`);
  setText(find('.failed', row), failed > 0 ? `${count(failed)} failed` : '');
  showState(find('.state', row), state);
  setText(find('.switch', row), verb);
  find('.switch', row).ariaLabel = `${verb} ${id}`;
}

const rows = new Rows(find('#routes'), { keyOf: ({ id }: RouteStatus) => id, create, update });

/** Answers the route to draw: the one that the address names, or else the first. */
export function showRoutes(routes: readonly RouteStatus[]): string | undefined {
  const named = new URLSearchParams(location.hash.slice(1)).get('route');
  chosen = (routes.find(({ id }) => id === named) ?? routes.at(0))?.id;
  rows.show(routes);
  return chosen;
}
