import { analyse, analyseStep } from '../../xpath/analyse';
import { ExpressionError } from '../../xpath/errors';
import type { Environment } from '../../xpath/expression';
import { ANY_DEPTH, type NodeTest, type Step, type Syntax } from '../../xpath/syntax';
import type { Pattern } from './model';

/** The alternatives of a pattern, which was parsed as an expression. */
export function analysePattern(text: string, syntax: Syntax, environment: Environment): Pattern[] {
  return (syntax.kind === 'union' ? syntax.parts : [syntax]).map((part) => {
    const [start, written] = part.kind === 'path' ? [part.start, part.steps] : [part, []];
    if (!isAnchor(start) || !written.every(isPatternStep)) {
      throw new ExpressionError(
        `"${text}" is not a pattern; one starts with a name, /, id() or key() and goes only to children and attributes`,
      );
    }
    const steps = written.flatMap((step, i) =>
      step === ANY_DEPTH ? [] : [{ ...analyseStep(step, environment), anyDepth: written[i - 1] === ANY_DEPTH }],
    );
    const isOneTest = start.kind === 'context' && written.length === 1 && written[0].predicates.length === 0;
    const isFree = start.kind === 'context' || (start.kind === 'root' && written[0] === ANY_DEPTH);
    return {
      anchor: isFree ? undefined : analyse(start, environment),
      steps,
      defaultPriority: isOneTest ? priorityOfTest(written[0].test) : 0.5,
    };
  });
}

function isAnchor(start: Syntax): boolean {
  if (start.kind !== 'call') return start.kind === 'root' || start.kind === 'context';
  return (
    ['id', 'key'].includes(start.name.key) && start.args.every(({ kind }) => kind === 'literal' || kind === 'variable')
  );
}

function isPatternStep(step: Step): boolean {
  return step === ANY_DEPTH || step.axis === 'child' || step.axis === 'attribute';
}

export function priorityOfTest(test: NodeTest): number {
  if (test.kind === 'name' || (test.kind === 'instruction' && test.target !== undefined)) return 0;
  return test.kind === 'namespace' ? -0.25 : -0.5;
}
