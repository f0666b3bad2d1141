import { formatPosition } from '../../base/position';
import { maskSecrets } from '../../base/secrets';
import { type Definition, isDefinition, textOf } from '../../model/definition';
import { type Site, siteOf, type StepNode } from './site';

/** The options that say most about a step, in the order in which they are shown. */
const TELLING = [
  'uri',
  'name',
  'ref',
  'beanType',
  'method',
  'expression',
  'correlationExpression',
  'message',
  'type',
  'format',
  'exception',
];

function labelOf({ options }: Definition): string {
  const words = TELLING.map((name) => {
    const value = options[name];
    if (isDefinition(value)) return labelOf(value) || value.name;
    return typeof value === 'string' ? value : Array.isArray(value) ? value.join(', ') : '';
  });
  return maskSecrets(words.filter(Boolean).join(' ').replace(/\s+/g, ' '));
}

function idOf(definition: Definition, site: Site): string {
  const { stepIds, stepCounts } = site.loader;
  const prefix = site.build?.nodePrefix ?? '';
  const written = textOf(definition, 'id');
  const earlier = written === undefined ? undefined : stepIds.get(prefix + written);
  if (written !== undefined && !earlier) return prefix + written;
  // A clause or a template is compiled once for each route, and that is no clash.
  if (earlier && earlier !== definition.source.at) {
    site.problems.add('warning', `the id ${written} is also used at ${formatPosition(earlier)}`, definition.source.at);
  }
  const stem = prefix + (written ?? definition.name);
  let count = stepCounts.get(stem) ?? 0;
  do count++;
  while (stepIds.has(`${stem}${count}`));
  stepCounts.set(stem, count);
  return `${stem}${count}`;
}

/** Adds a step, branch or clause to its route's outline, and gives the site inside it. */
export function enterStep(definition: Definition, site: Site): Site & { readonly step: StepNode } {
  const { name, source } = definition;
  const id = idOf(definition, site);
  site.loader.stepIds.set(id, source.at);
  const step: StepNode = {
    id,
    name,
    at: source.at,
    parent: site.step,
    children: [],
    label: labelOf(definition),
    endpoints: [],
    traits: new Set(),
  };
  site.step?.children.push(step);
  return { ...siteOf(site, definition), step };
}
