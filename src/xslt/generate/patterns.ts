import { ATTRIBUTE, COMMENT, DOCUMENT, ELEMENT, INSTRUCTION, type NodeKind, TEXT } from '../../xml/tree';
import { isPositional, type PathStep, USES_LOCALS, usesOf } from '../../xpath/expression';
import { allOf, chainLoop, when } from '../../xpath/generate/axes';
import { type Focus, focusOn } from '../../xpath/generate/focus';
import type { Generator } from '../../xpath/generate/generator';
import { includesNode } from '../../xpath/runtime/node-sets';
import type { Pattern } from '../analyse/model';
import { isSelectedByStep } from '../runtime/matching';

const CHILD_KINDS: NodeKind[] = [ELEMENT, TEXT, COMMENT, INSTRUCTION];

const KIND_OF_TEST: Partial<Record<PathStep['test']['kind'], NodeKind>> = {
  text: TEXT,
  comment: COMMENT,
  instruction: INSTRUCTION,
};

function kindsOfStep({ axis, test }: PathStep): NodeKind[] {
  const [principal, all]: [NodeKind, NodeKind[]] =
    axis === 'attribute' ? [ATTRIBUTE, [ATTRIBUTE]] : [ELEMENT, CHILD_KINDS];
  if (test.kind === 'node') return all;
  const kind = KIND_OF_TEST[test.kind] ?? principal;
  return all.filter((other) => other === kind);
}

/** The kinds of node that a pattern can match. */
export function kindsOf({ anchor, steps }: Pattern): NodeKind[] {
  if (steps.length > 0) return kindsOfStep(steps.at(-1)!);
  return anchor?.kind === 'root' ? [DOCUMENT] : [DOCUMENT, ATTRIBUTE, ...CHILD_KINDS];
}

/** The name that every node which matches must have, if there is one. */
export function nameOf({ steps }: Pattern): string | undefined {
  const test = steps.at(-1)?.test;
  return test?.kind === 'name' ? test.key : undefined;
}

/** Generates the conditions that a node matches a pattern. Steps are tested from the last to the first. */
export class Matcher {
  constructor(private readonly generator: Generator) {}

  matchesAny(patterns: readonly Pattern[], focus: Focus): string {
    return `(${patterns.map((pattern) => this.from(pattern, pattern.steps.length - 1, focus, false)).join('||')})`;
  }

  /** For a node that is known to be of one of `kindsOf(pattern)`, and to have the name `nameOf(pattern)`. */
  matchesRest(pattern: Pattern, focus: Focus): string {
    if (pattern.steps.length === 0 && pattern.anchor?.kind === 'root') return 'true';
    return this.from(pattern, pattern.steps.length - 1, focus, true);
  }

  private from(pattern: Pattern, index: number, focus: Focus, isSorted: boolean): string {
    const { generator } = this;
    const { node } = focus;
    if (index < 0) {
      const anchor = pattern.anchor!;
      return anchor.kind === 'root'
        ? `${node}.kind===${DOCUMENT}`
        : generator.program.call(includesNode, generator.nodes(anchor, focus), node);
    }
    const step = pattern.steps[index];
    const isNamed = step.test.kind === 'name';
    const kinds = kindsOfStep(step).map((kind) => `${node}.kind===${kind}`);
    const kind = isSorted ? 'true' : `(${kinds.join('||') || 'false'})`;
    const needsTest = step.test.kind === 'namespace' || step.test.kind === 'instruction' || (isNamed && !isSorted);
    const test = needsTest ? generator.paths.passes({ ...step, predicates: [] }, node, focus) : 'true';
    return allOf(test, kind, this.above(pattern, index, focus), this.predicates(step, focus));
  }

  /** The condition on the parent or ancestors of a node that matches the step at `index`. */
  private above(pattern: Pattern, index: number, focus: Focus): string {
    if (index === 0 && !pattern.anchor) return 'true';
    const { program } = this.generator;
    const parent = `${focus.node}.parent`;
    const matches = (node: string): string => this.from(pattern, index - 1, focusOn(node, focus), false);
    if (!pattern.steps[index].anyDepth) return matches(parent);
    const ancestors = chainLoop(program, parent, (node) => `${node}.parent`);
    return program.hoist(() => `${ancestors((node) => when(matches(node), 'return true;'))}return false;`);
  }

  private predicates(step: PathStep, focus: Focus): string {
    const { program, paths } = this.generator;
    const { node } = focus;
    if (!step.predicates.some(isPositional)) return paths.passes({ ...step, test: { kind: 'node' } }, node, focus);
    if (usesOf(step.predicates) & USES_LOCALS) {
      const isNode = (candidate: string): string => `if(${candidate}===${node})return true;`;
      return program.hoist(() => `${paths.stepLoop(step, `${node}.parent`, focus)(isNode)}return false;`);
    }
    const select = program.nodeFunction((parent) =>
      paths.collect({ loop: paths.stepLoop(step, parent, focusOn(parent)), order: 'peers' }),
    );
    return program.call(isSelectedByStep, 'r', program.slot(), node, select);
  }
}
