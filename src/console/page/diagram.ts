import { shortened } from '../../base/shortened';
import type { Box, RouteView, StepView } from '../monitor/views';
import { find, setText, svgElement } from './dom';
import { count, duration } from './words';

const MARGIN = 2;
const INSET = 12;
const LABEL_LENGTH = 33;
const SHORT_NAME = 8;
/** A wide diagram shrinks this far to fit, and scrolls from then on. */
const LEAST_SCALE = 0.8;

/** What is drawn, apart from the figures. */
let drawn = '';

function rectangle({ x, y, width, height }: Box, kind: string): SVGElement {
  return svgElement('rect', { x, y, width, height, rx: 8, class: kind });
}

function drawStep(step: StepView): SVGElement {
  const { x, y, width, id, name, label, at } = step;
  const [left, right] = [x + INSET, x + width - INSET];
  return svgElement(
    'g',
    { class: name === 'from' ? 'step source' : 'step', role: 'listitem' },
    svgElement('title', {}, `${name} ${label}\n${id} at ${at}`),
    rectangle(step, 'box'),
    svgElement('text', { x: left, y: y + (label ? 21 : 30), class: 'name', lengthAdjust: 'spacingAndGlyphs' }, name),
    svgElement('text', { x: right, y: y + (label ? 21 : 30), class: 'figures' }),
    svgElement('text', { x: left, y: y + 38, class: 'label' }, shortened(label, LABEL_LENGTH)),
    svgElement('text', { x: right, y: y - 5, class: 'failures' }),
  );
}

function draw(svg: SVGSVGElement, { width, height, frames, arrows, steps }: RouteView): void {
  const [outerWidth, top] = [width + 2 * MARGIN, 18];
  svg.setAttribute('viewBox', `${-MARGIN} ${-top} ${outerWidth} ${height + top + MARGIN}`);
  Object.assign(svg.style, { maxWidth: `${outerWidth}px`, minWidth: `${outerWidth * LEAST_SCALE}px` });
  svg.replaceChildren(
    ...frames.map((frame) => rectangle(frame, 'frame')),
    ...arrows.map((d) => svgElement('path', { d, class: 'arrow' })),
    ...steps.map(drawStep),
  );
  const canvas = svg.parentElement!;
  const source = (steps[0].x + steps[0].width / 2) / width;
  canvas.scrollLeft = canvas.scrollWidth * source - canvas.clientWidth / 2;
}

/** Narrows a long name, such as `idempotentConsumer`, as far as the figures beside it need. */
function fitName(node: Element, width: number): void {
  const [name, figures] = ['.name', '.figures'].map((part) => find<SVGTextElement>(part, node));
  name.removeAttribute('textLength');
  const room = width - 3 * INSET - figures.getComputedTextLength();
  if (name.getComputedTextLength() > room) name.setAttribute('textLength', String(room));
}

function showFigures(node: Element, { name, width, calls, failures, milliseconds }: StepView): void {
  setText(find('.figures', node), count(calls) + (milliseconds === undefined ? '' : ` · ${duration(milliseconds)}`));
  setText(find('.failures', node), failures > 0 ? `${count(failures)} failed` : '');
  if (name.length > SHORT_NAME) fitName(node, width);
  node.classList.toggle('unused', calls === 0);
  node.classList.toggle('failing', failures > 0);
}

export function showDiagram(route: RouteView): void {
  const svg = find<SVGSVGElement>('#diagram');
  const shape = JSON.stringify(route.steps.map(({ id, name, label, at, x, y }) => [id, name, label, at, x, y]));
  if (shape !== drawn) draw(svg, route);
  drawn = shape;
  setText(find('#route-title'), `Steps of ${route.id}`);
  svg.querySelectorAll('.step').forEach((node, index) => showFigures(node, route.steps[index]));
}
