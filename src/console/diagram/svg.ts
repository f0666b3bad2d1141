import { shortened } from '../../base/shortened';
import type { Route } from '../../engine/plugin/context';
import { type Arrow, type Layout, layOut, type Rectangle, row } from './layout';

const MARGIN = 24;
const TITLE = 32;
const STYLE = `
  svg { --page: #fff; --node: #fff; --frame: #f3f5f8; --line: #7c8798; --text: #1b2430; --quiet: #566173; --source: #e3f1ec; }
  @media (prefers-color-scheme: dark) {
    svg { --page: #12161c; --node: #1e252e; --frame: #181e26; --line: #738094; --text: #e8ecf1; --quiet: #a5afbd; --source: #17352e; }
  }
  .page { fill: var(--page); }
  .node { fill: var(--node); stroke: var(--line); }
  .from { fill: var(--source); }
  .frame { fill: var(--frame); stroke: var(--line); stroke-dasharray: 3 3; }
  .arrow { fill: none; stroke: var(--line); }
  text { fill: var(--text); font: 600 13px system-ui, sans-serif; }
  .title { font-size: 15px; }
  .label { fill: var(--quiet); font: 11px ui-monospace, monospace; }
`;

function escaped(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ').replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function rectangle({ x, y, width, height }: Rectangle, classes: string): string {
  return `<rect class="${classes}" x="${x}" y="${y}" width="${width}" height="${height}" rx="8"/>`;
}

/** The path of an arrow: down, across, down, and its head. */
export function arrowPath({ from, to }: Arrow): string {
  return `M${from.join(' ')}V${(from[1] + to[1]) / 2}H${to[0]}V${to[1]}m-4 -6l4 6l4 -6`;
}

function drawing({ frames, arrows, nodes }: Layout): string[] {
  return [
    ...frames.map((frame) => rectangle(frame, 'frame')),
    ...arrows.map((arrow) => `<path class="arrow" d="${arrowPath(arrow)}"/>`),
    ...nodes.map(({ step: { name, label }, ...box }) =>
      [
        `<g><title>${escaped(`${name} ${label}`)}</title>`,
        rectangle(box, name === 'from' ? 'node from' : 'node'),
        `<text x="${box.x + 12}" y="${box.y + (label ? 21 : 30)}">${escaped(name)}</text>`,
        `<text class="label" x="${box.x + 12}" y="${box.y + 38}">${escaped(shortened(label, 34))}</text></g>`,
      ].join(''),
    ),
  ];
}

/** The routes side by side, as a picture that needs nothing else. */
export function routesAsSvg(routes: readonly Route[]): string {
  const layouts = routes.map(({ outline }) => layOut(outline));
  const all = row(layouts, 3 * MARGIN);
  const [width, height] = [all.width + 2 * MARGIN, all.height + TITLE + 2 * MARGIN];
  const titles = routes.map(
    ({ id }, index) =>
      `<text class="title" x="${all.centres[index] - layouts[index].width / 2}" y="-14">${escaped(id)}</text>`,
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">`,
    `<style>${STYLE}</style>`,
    '<rect class="page" width="100%" height="100%"/>',
    `<g transform="translate(${MARGIN} ${MARGIN + TITLE})">`,
    ...titles,
    ...drawing(all),
    '</g></svg>\n',
  ].join('\n');
}
