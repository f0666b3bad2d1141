import type { StepInfo } from '../../engine/plugin/context';
import { clausesOf, waysThrough } from './branches';

export const NODE = { width: 248, height: 50 };
const GAP = 22;
const PADDING = 12;

export interface Rectangle {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export interface Arrow {
  readonly from: readonly [x: number, y: number];
  readonly to: readonly [x: number, y: number];
}

/** A route from top to bottom. A step with children is a frame around them, with its branches side by side. */
export interface Layout {
  readonly width: number;
  readonly height: number;
  readonly nodes: readonly (Rectangle & { readonly step: StepInfo })[];
  /** Outermost first. */
  readonly frames: readonly Rectangle[];
  readonly arrows: readonly Arrow[];
}

function moved(layout: Layout, dx: number, dy: number): Layout {
  const shift = <R extends Rectangle>(box: R): R => ({ ...box, x: box.x + dx, y: box.y + dy });
  const arrows = layout.arrows.map(({ from, to }): Arrow => ({
    from: [from[0] + dx, from[1] + dy],
    to: [to[0] + dx, to[1] + dy],
  }));
  return { ...layout, nodes: layout.nodes.map(shift), frames: layout.frames.map(shift), arrows };
}

function joined(width: number, height: number, parts: readonly Partial<Layout>[]): Layout {
  return {
    width,
    height,
    nodes: parts.flatMap(({ nodes = [] }) => nodes),
    frames: parts.flatMap(({ frames = [] }) => frames),
    arrows: parts.flatMap(({ arrows = [] }) => arrows),
  };
}

/** One under the other, with arrows between them. */
function column(parts: readonly Layout[]): Layout {
  const width = Math.max(...parts.map((part) => part.width));
  const placed: Partial<Layout>[] = [];
  let y = 0;
  for (const part of parts) {
    if (y > 0) placed.push({ arrows: [{ from: [width / 2, y - GAP], to: [width / 2, y] }] });
    placed.push(moved(part, (width - part.width) / 2, y));
    y += part.height + GAP;
  }
  return joined(width, y - GAP, placed);
}

/** Side by side. `centres` are where arrows should come in. */
export function row(parts: readonly Layout[], gap = GAP): Layout & { readonly centres: readonly number[] } {
  const lefts = parts.map((_, index) => parts.slice(0, index).reduce((sum, { width }) => sum + width + gap, 0));
  const width = (lefts.at(-1) ?? 0) + (parts.at(-1)?.width ?? 0);
  const all = joined(
    width,
    Math.max(0, ...parts.map(({ height }) => height)),
    parts.map((part, index) => moved(part, lefts[index], 0)),
  );
  return { ...all, centres: parts.map((part, index) => lefts[index] + part.width / 2) };
}

function node(step: StepInfo): Layout {
  return { ...NODE, nodes: [{ ...NODE, x: 0, y: 0, step }], frames: [], arrows: [] };
}

/** The step's node, with the ways through its children under it. */
function tree(step: StepInfo): Layout {
  const ways = waysThrough(step);
  if (ways.length === 0) return node(step);
  const below = row(ways.map((way) => column(way.map(framed))));
  const top = NODE.height + (ways.length > 1 ? 1.5 * GAP : GAP);
  const arrows = below.centres.map((x): Arrow => ({ from: [below.width / 2, NODE.height], to: [x, top] }));
  return joined(below.width, top + below.height, [
    moved(node(step), (below.width - NODE.width) / 2, 0),
    { arrows },
    moved(below, 0, top),
  ]);
}

function framed(step: StepInfo): Layout {
  const inner = tree(step);
  if (step.children.length === 0 || step.name === 'when' || step.name === 'otherwise') return inner;
  const size = { width: inner.width + 2 * PADDING, height: inner.height + 2 * PADDING };
  return joined(size.width, size.height, [{ frames: [{ x: 0, y: 0, ...size }] }, moved(inner, PADDING, PADDING)]);
}

/** A route's steps, with its clauses to their right. */
export function layOut(outline: StepInfo): Layout {
  return row([tree(outline), ...clausesOf(outline).map(framed)], 2 * GAP);
}
