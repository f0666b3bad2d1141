import { isPositionCall } from '../analyse';
import { type Expression, isIndex, isPositional, USES_FOCUS, USES_SIZE } from '../expression';
import { indexLimit, positionLimit, predicateHolds } from '../runtime/compare';
import { nodeAt } from '../runtime/node-sets';
import { type Loop, optionalLoop, when } from './axes';
import { type Focus, focusOn } from './focus';
import type { Generator } from './generator';

/** Narrows a loop by predicates. Candidates are gathered in an array only for a predicate that asks for `last()`. */
export function filterLoop(generator: Generator, source: Loop, predicates: readonly Expression[], outer: Focus): Loop {
  return predicates.reduce<Loop>((loop, predicate) => {
    if (!isPositional(predicate)) {
      return (body) => loop((node) => when(generator.boolean(predicate, focusOn(node, outer)), body(node)));
    }
    if (!(predicate.uses & USES_SIZE)) return countingLoop(generator, loop, predicate, outer);
    return (body) => {
      const nodes = generator.program.local();
      const gather = loop((node) => `${nodes}.push(${node});`);
      return `{const ${nodes}=[];${gather}${filterArray(generator, nodes, predicate, outer)(body)}}`;
    };
  }, source);
}

/** The nodes of the array in the variable `nodes` that pass one predicate. */
export function filterArray(generator: Generator, nodes: string, predicate: Expression, outer: Focus): Loop {
  const { program } = generator;
  const size = `${nodes}.length`;
  if (isIndex(predicate)) {
    return optionalLoop(program, program.call(nodeAt, nodes, generator.number(predicate, { ...outer, size })));
  }
  return (body) => {
    const [position, node] = [program.local(), program.local()];
    const focus = { node, position, size, current: outer.current };
    const step = `const ${node}=${nodes}[${position}-1];${when(holds(generator, predicate, focus), body(node))}`;
    const limit = highestPosition(generator, predicate, outer);
    return `for(let ${position}=1;${position}<=${size}${limit ? `&&${position}<=${limit}` : ''};${position}++){${step}}`;
  };
}

function countingLoop(generator: Generator, loop: Loop, predicate: Expression, outer: Focus): Loop {
  return (body) => {
    const [label, position] = [generator.program.local(), generator.program.local()];
    const limit = highestPosition(generator, predicate, outer);
    const steps = loop((node) => {
      const passed = when(holds(generator, predicate, { ...focusOn(node, outer), position }), body(node));
      return `${position}++;${passed}${limit ? `if(${position}>=${limit})break ${label};` : ''}`;
    });
    return `${label}:{let ${position}=0;${steps}}`;
  };
}

function holds(generator: Generator, predicate: Expression, focus: Focus): string {
  if (predicate.type === 'number') return `${generator.number(predicate, focus)}===${focus.position}`;
  if (predicate.type !== 'any') return generator.boolean(predicate, focus);
  return generator.program.call(predicateHolds, generator.value(predicate, focus), focus.position);
}

/** Code for a position after which the predicate cannot hold, where one can be seen. */
function highestPosition(generator: Generator, predicate: Expression, outer: Focus): string | undefined {
  const { program } = generator;
  if (isFixed(predicate)) {
    if (predicate.type === 'number') return generator.number(predicate, outer);
    return predicate.type === 'any' ? program.call(indexLimit, generator.value(predicate, outer)) : undefined;
  }
  if (predicate.kind !== 'binary') return undefined;
  const { operator, left, right } = predicate;
  if (operator === 'and') {
    const limitOf = (part: Expression): string | undefined =>
      part.type === 'boolean' ? highestPosition(generator, part, outer) : undefined;
    return limitOf(left) ?? limitOf(right);
  }
  const below = isPositionCall(left) && ['=', '<', '<='].includes(operator) ? right : undefined;
  const bound = below ?? (isPositionCall(right) && ['=', '>', '>='].includes(operator) ? left : undefined);
  return bound && isFixed(bound) ? program.call(positionLimit, generator.value(bound, outer)) : undefined;
}

/** Whether an expression is the same for all candidates, and cheap enough to evaluate twice. */
function isFixed(expression: Expression): boolean {
  if (expression.uses & USES_FOCUS) return false;
  if (expression.kind === 'binary') return isFixed(expression.left) && isFixed(expression.right);
  if (expression.kind === 'call')
    return expression.type === 'number' && expression.args.length === 1 && isFixed(expression.args[0]);
  return expression.kind === 'literal' || expression.kind === 'variable';
}
