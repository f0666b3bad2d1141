import { shortened } from '../../base/shortened';
import type { Route, StepInfo } from '../../engine/plugin/context';
import { clausesOf, waysThrough } from './branches';

/** Endpoints of these schemes lead from one route to another. */
const LINKING = new Set(['direct', 'seda', 'vm', 'direct-vm', 'file']);

/** The message can pass these without entering their children. */
function maySkip(step: StepInfo): boolean {
  return step.name === 'filter' || (step.name === 'choice' && !step.children.some(({ name }) => name === 'otherwise'));
}

/** Only letters and harmless marks stay as they are, so that no text of a route can become Mermaid's syntax. */
function escaped(text: string): string {
  return text.replace(/[^\p{L}\p{N} :/.,=?_…-]/gu, (character) => `#${character.codePointAt(0)};`);
}

/** A source is rounded, a decision is a diamond, and any other step a box. */
function shapeOf({ name, label }: StepInfo): string {
  const text = `"${escaped(shortened(`${name} ${label}`.trim(), 70))}"`;
  if (name === 'from') return `([${text}])`;
  return name === 'filter' || name === 'choice' ? `{${text}}` : `[${text}]`;
}

class Chart {
  readonly lines = ['flowchart TD'];
  readonly names = new Map<StepInfo, string>();

  addRoute({ id, outline }: Route, index: number): void {
    this.lines.push(`  subgraph route${index}["${escaped(id)}"]`);
    this.#addStep(outline, []);
    this.lines.push('  end');
  }

  /** Answers the nodes from which a message leaves the step. */
  #addStep(step: StepInfo, before: readonly string[], arrow = '-->'): string[] {
    const name = `n${this.names.size}`;
    this.names.set(step, name);
    this.lines.push(`    ${name}${shapeOf(step)}`);
    for (const source of before) this.lines.push(`    ${source} ${arrow} ${name}`);
    const ends = waysThrough(step).flatMap((way) => way.reduce((last, child) => this.#addStep(child, last), [name]));
    for (const clause of clausesOf(step)) this.#addStep(clause, [name], '-.->');
    if (step.name === 'stop' || step.name === 'throwException') return [];
    return step.children.length === 0 || maySkip(step) ? [...ends, name] : ends;
  }
}

/** The routes as a Mermaid flowchart. Dotted arrows lead to clauses, and from a send to the route that it feeds. */
export function routesAsMermaid(routes: readonly Route[]): string {
  const chart = new Chart();
  routes.forEach((route, index) => chart.addRoute(route, index));
  for (const [step, name] of chart.names) {
    for (const { scheme, path } of step.name === 'from' || /^poll/.test(step.name) ? [] : step.endpoints) {
      const fed = routes.filter(({ from }) => LINKING.has(scheme) && from.scheme === scheme && from.path === path);
      for (const { outline } of fed) chart.lines.push(`  ${name} -.-> ${chart.names.get(outline)}`);
    }
  }
  return `${chart.lines.join('\n')}\n`;
}
