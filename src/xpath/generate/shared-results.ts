import { CONTEXT, type Expression, type ExpressionOf, USES_LOCALS, USES_NODE } from '../expression';
import { onceInARow } from '../runtime/memory';
import { type Focus, focusOn } from './focus';
import type { Program } from './program';

type Path = ExpressionOf<'path'>;

/** Splits a path that leads first to the root or the parent into the code of that node and the path from there. */
function splitOrigin(path: Path, { node }: Focus): [origin: string, rest: Path] | undefined {
  const rest = { ...path, start: CONTEXT, uses: USES_NODE };
  if (path.start.kind === 'root') return [`${node}.tree.root`, rest];
  const [{ axis, test, predicates }, ...steps] = path.steps;
  const goesUp = path.start.kind === 'context' && axis === 'parent' && test.kind === 'node' && predicates.length === 0;
  return goesUp && steps.length > 0 ? [`${node}.parent`, { ...rest, steps }] : undefined;
}

/**
 * Code for something that takes a pass over all the nodes of a path, such as `sum(../line/price)`. Where neighbouring
 * context nodes must get the same result it is worked out once, so that asking it of each does not take quadratic time.
 *
 * @param none The code of the result for no nodes.
 * @param statements Generates statements that return the result.
 */
export function sharedResult(
  program: Program,
  nodes: Expression,
  focus: Focus,
  none: string,
  statements: (nodes: Expression, focus: Focus) => string,
): string {
  const split =
    nodes.kind === 'path' && nodes.steps.length > 0 && !(nodes.uses & USES_LOCALS) && splitOrigin(nodes, focus);
  if (!split) return program.hoist(() => statements(nodes, focus));
  const [origin, rest] = split;
  const compute = program.nodeFunction((from) => `if(${from}===null)return ${none};${statements(rest, focusOn(from))}`);
  return program.call(onceInARow, 'r', program.slot(), origin, compute);
}
