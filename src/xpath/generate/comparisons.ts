import { type Expression, isNodeSet } from '../expression';
import { compare, compareNode, MIRRORED, nodeHasText } from '../runtime/compare';
import { textToNumber } from '../runtime/values';
import type { Comparison } from '../syntax';
import type { Focus } from './focus';
import type { Generator } from './generator';
import { quote } from './program';

const JAVASCRIPT: Record<Comparison, string> = { '=': '===', '!=': '!==', '<': '<', '<=': '<=', '>': '>', '>=': '>=' };

/** A comparison, decided as far as the types of its operands allow before the run. */
export function comparisonCode(
  generator: Generator,
  operator: Comparison,
  left: Expression,
  right: Expression,
  focus: Focus,
): string {
  if (rank(right) > rank(left)) return comparisonCode(generator, MIRRORED[operator], right, left, focus);
  const { program } = generator;
  const equality = operator === '=' || operator === '!=';
  const types = [left.type, right.type];
  const both = (convert: 'boolean' | 'number' | 'string'): string =>
    `(${generator[convert](left, focus)}${JAVASCRIPT[operator]}${generator[convert](right, focus)})`;

  if (
    equality &&
    left.kind === 'call' &&
    right.kind === 'call' &&
    left.callee.identifiesNode &&
    right.callee.identifiesNode
  ) {
    return `(${generator.first(left.args[0], focus)}${JAVASCRIPT[operator]}${generator.first(right.args[0], focus)})`;
  }
  if (equality && types.includes('boolean')) return both('boolean');
  if (isAtom(left) && isAtom(right)) return both(!equality || types.includes('number') ? 'number' : 'string');
  if (isNodeSet(left) && isAtom(right)) return anyNodeCompares(generator, operator, left, right, focus);
  if (left.type === 'node') {
    return program.call(compareNode, quote(operator), generator.first(left, focus), generator.value(right, focus));
  }
  return program.call(compare, quote(operator), generator.value(left, focus), generator.value(right, focus));
}

/** The operand of the higher rank goes on the left. */
function rank(operand: Expression): number {
  if (isAtom(operand)) return 0;
  if (!isNodeSet(operand)) return 1;
  return operand.type === 'node' ? 2 : 3;
}

/** Whether an operand always compares as exactly one string or number. */
function isAtom({ kind, type }: Expression): boolean {
  return type === 'string' || type === 'number' || type === 'text' || kind === 'context';
}

function anyNodeCompares(
  generator: Generator,
  operator: Comparison,
  nodes: Expression,
  atom: Expression,
  focus: Focus,
): string {
  const { program } = generator;
  const numeric = atom.type === 'number' || (operator !== '=' && operator !== '!=');
  const other = numeric ? generator.number(atom, focus) : generator.string(atom, focus);
  if (nodes.type === 'node' && operator !== '!=') {
    if (numeric) return `(${generator.number(nodes, focus)}${JAVASCRIPT[operator]}${other})`;
    return program.call(nodeHasText, generator.first(nodes, focus), other);
  }
  return program.hoist(() => {
    const value = program.local();
    const own = (node: string): string => (numeric ? program.call(textToNumber, `${node}.text`) : `${node}.text`);
    const search = generator.eachInAnyOrder(
      nodes,
      focus,
      (node) => `if(${own(node)}${JAVASCRIPT[operator]}${value})return true;`,
    );
    return `const ${value}=${other};${search}return false;`;
  });
}
