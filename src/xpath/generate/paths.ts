import { ATTRIBUTE } from '../../xml/tree';
import {
  type Expression,
  type ExpressionOf,
  isPositional,
  isSingleStep,
  type PathStep,
  USES_TREE,
} from '../expression';
import { inDocumentOrder, lastOfEachTree } from '../runtime/node-sets';
import type { Axis } from '../syntax';
import {
  allOf,
  arrayLoop,
  axisLoop,
  chainLoop,
  earlierSiblingsLoop,
  type Loop,
  optionalLoop,
  testCode,
  testedLoop,
  when,
} from './axes';
import { type Focus, focusOn } from './focus';
import type { Generator } from './generator';
import { filterArray, filterLoop } from './predicates';

/**
 * What is known of the nodes that a loop visits. It never visits one twice.
 * - `single`: at most one;
 * - `peers`: in document order, and none inside another;
 * - `sorted`: in document order;
 * - `unsorted`: in any order.
 */
type Order = 'single' | 'peers' | 'sorted' | 'unsorted';

export interface Stream {
  readonly loop: Loop;
  readonly order: Order;
}

const ORDER_FROM_ONE_NODE: Record<Axis, Order> = {
  self: 'single',
  parent: 'single',
  child: 'peers',
  attribute: 'peers',
  namespace: 'peers',
  'following-sibling': 'peers',
  descendant: 'sorted',
  'descendant-or-self': 'sorted',
  following: 'sorted',
  ancestor: 'unsorted',
  'ancestor-or-self': 'unsorted',
  preceding: 'unsorted',
  'preceding-sibling': 'unsorted',
};

/** The order after a step, or nothing if the step may reach a node twice. */
function orderAfter(order: Order, step: PathStep): Order | undefined {
  if (order === 'single') return isSingleStep(step) ? 'single' : ORDER_FROM_ONE_NODE[step.axis];
  switch (step.axis) {
    case 'self':
      return order;
    case 'attribute':
    case 'namespace':
      return order === 'unsorted' ? order : 'peers';
    case 'child':
      return order === 'peers' ? order : 'unsorted';
    case 'descendant':
    case 'descendant-or-self':
      return order === 'peers' ? 'sorted' : undefined;
    default:
      return undefined;
  }
}

/** Whether a path searches a whole document and always finds the same, so that its result is worth keeping. */
export function isDocumentSearch(expression: Expression): boolean {
  if (expression.kind !== 'path' || expression.start.kind !== 'root' || expression.uses !== USES_TREE) return false;
  return expression.steps.some(({ axis }) => axis.startsWith('descendant'));
}

/** Turns node-set expressions into nested loops, with no array between steps where their order is known. */
export class Paths {
  constructor(private readonly generator: Generator) {}

  /** @param ordered Whether the caller would like document order. It must still look at the order that it gets. */
  stream(expression: Expression, focus: Focus, ordered: boolean): Stream {
    const { generator } = this;
    if (expression.kind === 'context') return { loop: (body) => body(focus.node), order: 'single' };
    if (expression.kind === 'path' && !isDocumentSearch(expression)) return this.path(expression, focus, ordered);
    if (expression.kind === 'filter') return this.filter(expression, focus);
    const merged = expression.kind === 'union' ? this.mergedUnion(expression, focus) : undefined;
    if (merged) return merged;
    return expression.type === 'node'
      ? { loop: optionalLoop(generator.program, generator.first(expression, focus)), order: 'single' }
      : { loop: arrayLoop(generator.program, generator.nodes(expression, focus)), order: 'sorted' };
  }

  /** Statements that return the nodes of a stream as a node-set. */
  collect({ loop, order }: Stream): string {
    const { program } = this.generator;
    const nodes = program.local();
    const result = order === 'unsorted' ? program.call(inDocumentOrder, nodes) : nodes;
    return `const ${nodes}=[];${loop((node) => `${nodes}.push(${node});`)}return ${result};`;
  }

  sorted(stream: Stream): Stream {
    if (stream.order !== 'unsorted') return stream;
    const { program } = this.generator;
    return { loop: (body) => this.gathered(stream.loop, (nodes) => arrayLoop(program, nodes)(body)), order: 'sorted' };
  }

  path({ start, steps }: ExpressionOf<'path'>, focus: Focus, ordered: boolean): Stream {
    return steps.reduce((from, step) => this.step(from, step, focus, ordered), this.stream(start, focus, ordered));
  }

  /** The nodes that one step reaches from one node, nearest first. */
  stepLoop({ axis, test, predicates }: PathStep, from: string, focus: Focus): Loop {
    return filterLoop(this.generator, testedLoop(this.generator.program, axis, test, from), predicates, focus);
  }

  /** The condition that a node on the axis of a step passes it. The step has no positional predicate. */
  passes({ axis, test, predicates }: PathStep, node: string, focus: Focus): string {
    const conditions = predicates.map((predicate) => this.generator.boolean(predicate, focusOn(node, focus)));
    return allOf(testCode(axis, test, node), ...conditions);
  }

  /** A union of steps to children and attributes, such as `@*|node()`, as one loop. */
  mergedUnion({ parts }: ExpressionOf<'union'>, focus: Focus): Stream | undefined {
    const steps = parts.map(plainStepOf);
    if (!steps.every((step) => step?.axis === 'child' || step?.axis === 'attribute')) return undefined;
    const { program } = this.generator;
    const from = focus.node;
    const passesAny = (axis: Axis, node: string): string =>
      `(${steps.flatMap((step) => (step?.axis === axis ? this.passes(step, node, focus) : [])).join('||')})`;
    const { axis } = steps[0]!;
    if (steps.every((step) => step?.axis === axis)) {
      return {
        loop: (body) => axisLoop(program, axis, from)((node) => when(passesAny(axis, node), body(node))),
        order: 'peers',
      };
    }
    const next = (node: string): string => `${node}.next??(${node}.kind===${ATTRIBUTE}?${from}.firstChild:null)`;
    const both = chainLoop(program, `${from}.firstAttribute??${from}.firstChild`, next);
    const passes = (node: string): string =>
      `${node}.kind===${ATTRIBUTE}?${passesAny('attribute', node)}:${passesAny('child', node)}`;
    return { loop: (body) => both((node) => when(passes(node), body(node))), order: 'peers' };
  }

  private step(from: Stream, step: PathStep, focus: Focus, ordered: boolean): Stream {
    const { program } = this.generator;
    const plain = !step.predicates.some(isPositional);
    if (ordered && plain && from.order === 'single' && step.axis === 'preceding-sibling') {
      const siblings = (context: string): Loop => earlierSiblingsLoop(program, context);
      const loop: Loop = (body) =>
        from.loop((context) => siblings(context)((node) => when(this.passes(step, node, focus), body(node))));
      return { loop, order: 'peers' };
    }
    const loop: Loop = (body) => from.loop((context) => this.stepLoop(step, context, focus)(body));
    const order = orderAfter(from.order, step);
    if (order) return { loop, order };
    if (plain && step.axis !== 'parent') return { loop: this.withoutRepeats(from, step, focus), order: 'unsorted' };
    return this.sorted({ loop, order: 'unsorted' });
  }

  /** A step from many nodes whose axes overlap. Each walk stops where it meets an earlier one, so the whole is linear. */
  private withoutRepeats(from: Stream, step: PathStep, focus: Focus): Loop {
    const { program } = this.generator;
    if (step.axis === 'preceding') {
      const lasts = (nodes: string): Loop => arrayLoop(program, program.call(lastOfEachTree, nodes));
      return (body) =>
        this.gathered(from.loop, (nodes) => lasts(nodes)((context) => this.stepLoop(step, context, focus)(body)));
    }
    // A walk through descendants may only stop early if the outer of two nested nodes went first.
    const contexts = step.axis.startsWith('descendant') ? this.sorted(from) : from;
    return (body) => {
      const [seen, label] = [program.local(), program.local()];
      const visit = (node: string): string =>
        `if(${seen}.has(${node}))break ${label};${seen}.add(${node});${when(this.passes(step, node, focus), body(node))}`;
      const walks = contexts.loop((context) => `${label}:{${axisLoop(program, step.axis, context)(visit)}}`);
      return `{const ${seen}=new Set();${walks}}`;
    };
  }

  private filter({ base, predicates, type }: ExpressionOf<'filter'>, focus: Focus): Stream {
    const { generator } = this;
    const [first, ...rest] = predicates;
    if (base.type !== 'node' && (base.kind === 'variable' || base.kind === 'call' || isDocumentSearch(base))) {
      const indexed: Loop = (body) => {
        const nodes = generator.program.local();
        return `{const ${nodes}=${generator.nodes(base, focus)};${filterArray(generator, nodes, first, focus)(body)}}`;
      };
      return { loop: filterLoop(generator, indexed, rest, focus), order: type === 'node' ? 'single' : 'sorted' };
    }
    const { loop, order } = this.sorted(this.stream(base, focus, true));
    return { loop: filterLoop(generator, loop, predicates, focus), order: type === 'node' ? 'single' : order };
  }

  /** Runs a loop to its end, then goes on with the code of its nodes as a node-set. */
  private gathered(loop: Loop, next: (nodes: string) => string): string {
    const { program } = this.generator;
    const nodes = program.local();
    return `{const ${nodes}=[];${loop((node) => `${nodes}.push(${node});`)}${next(program.call(inDocumentOrder, nodes))}}`;
  }
}

/** The step of a path that is one step from the context node, without a positional predicate. */
export function plainStepOf(expression: Expression): PathStep | undefined {
  if (expression.kind !== 'path' || expression.start.kind !== 'context' || expression.steps.length !== 1)
    return undefined;
  const [step] = expression.steps;
  return step.predicates.some(isPositional) ? undefined : step;
}
