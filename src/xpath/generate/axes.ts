import { ATTRIBUTE, COMMENT, ELEMENT, INSTRUCTION, namespaceNodes, nextInside, TEXT } from '../../xml/tree';
import {
  attributeByKey,
  firstFollowing,
  lastInside,
  nextInDocument,
  ownerOrSelf,
  previousInside,
} from '../runtime/walk';
import type { Axis, NodeTest } from '../syntax';
import { type Program, quote } from './program';

/** Statements for one node, given the name of the variable that holds it. They may not `continue`. */
export type Body = (node: string) => string;

/** Gives statements that run a body for each of some nodes. The body is generated exactly once. */
export type Loop = (body: Body) => string;

export function when(condition: string, statements: string): string {
  return condition === 'true' ? statements : `if(${condition}){${statements}}`;
}

export function allOf(...conditions: string[]): string {
  const needed = conditions.filter((condition) => condition !== 'true');
  return needed.length === 0 ? 'true' : `(${needed.join('&&')})`;
}

/** The condition that a node found on an axis passes a node test. */
export function testCode(axis: Axis, test: NodeTest, node: string): string {
  const hasKey = (key: string): string => `${node}.name.key===${quote(key)}`;
  const principal = axis === 'attribute' || axis === 'namespace' ? 'true' : `${node}.kind===${ELEMENT}`;
  switch (test.kind) {
    case 'node':
      return 'true';
    case 'any':
      return principal;
    case 'text':
      return `${node}.kind===${TEXT}`;
    case 'comment':
      return `${node}.kind===${COMMENT}`;
    case 'instruction':
      return test.target === undefined ? `${node}.kind===${INSTRUCTION}` : hasKey(`?${test.target}`);
    case 'namespace':
      return allOf(principal, `${node}.name.uri===${quote(test.uri)}`);
    case 'name':
      if (axis === 'namespace') return hasKey(`:${test.key}`);
      // Only through `self` can an attribute turn up where an element of its name is meant.
      return axis.endsWith('self') ? allOf(hasKey(test.key), principal) : hasKey(test.key);
  }
}

/** Loops over an array. */
export function arrayLoop(program: Program, array: string): Loop {
  return (body) => {
    const [nodes, index, node] = [program.local(), program.local(), program.local()];
    return `for(let ${nodes}=${array},${index}=0;${index}<${nodes}.length;${index}++){const ${node}=${nodes}[${index}];${body(node)}}`;
  };
}

/** Runs the body once, unless the value is null. */
export function optionalLoop(program: Program, value: string): Loop {
  return (body) => {
    const node = program.local();
    return `{const ${node}=${value};if(${node}!==null){${body(node)}}}`;
  };
}

/** Follows links from a first node until null. */
export function chainLoop(program: Program, first: string, next: (node: string) => string): Loop {
  return (body) => {
    const node = program.local();
    return `for(let ${node}=${first};${node}!==null;${node}=${next(node)}){${body(node)}}`;
  };
}

/** The nodes on an axis, nearest first. */
export function axisLoop(program: Program, axis: Axis, from: string): Loop {
  const along = (first: string, link: string): Loop => chainLoop(program, first, (node) => `${node}.${link}`);
  switch (axis) {
    case 'self':
      return (body) => body(from);
    case 'parent':
      return optionalLoop(program, `${from}.parent`);
    case 'child':
      return along(`${from}.firstChild`, 'next');
    case 'attribute':
      return along(`${from}.firstAttribute`, 'next');
    case 'ancestor':
      return along(`${from}.parent`, 'parent');
    case 'ancestor-or-self':
      return along(from, 'parent');
    case 'following-sibling':
      return along(`${from}.kind===${ATTRIBUTE}?null:${from}.next`, 'next');
    case 'preceding-sibling':
      return along(`${from}.previous`, 'previous');
    case 'descendant':
      return chainLoop(program, `${from}.firstChild`, (node) => program.call(nextInside, node, from));
    case 'descendant-or-self':
      return chainLoop(program, from, (node) => program.call(nextInside, node, from));
    case 'following':
      return chainLoop(program, program.call(firstFollowing, from), (node) => program.call(nextInDocument, node));
    case 'namespace':
      return arrayLoop(program, program.call(namespaceNodes, from));
    case 'preceding': {
      const ancestors = along(program.call(ownerOrSelf, from), 'parent');
      const backwardsThrough = (top: string): Loop =>
        chainLoop(program, program.call(lastInside, top), (node) => program.call(previousInside, node, top));
      return (body) =>
        ancestors((ancestor) => axisLoop(program, 'preceding-sibling', ancestor)((top) => backwardsThrough(top)(body)));
    }
  }
}

/** The nodes on an axis that pass a test, nearest first. */
export function testedLoop(program: Program, axis: Axis, test: NodeTest, from: string): Loop {
  if (axis === 'attribute' && test.kind === 'name') {
    return optionalLoop(program, program.call(attributeByKey, from, quote(test.key)));
  }
  return (body) => axisLoop(program, axis, from)((node) => when(testCode(axis, test, node), body(node)));
}

/** The preceding siblings in document order. */
export function earlierSiblingsLoop(program: Program, from: string): Loop {
  return (body) => {
    const node = program.local();
    return `if(${from}.previous!==null)for(let ${node}=${from}.parent.firstChild;${node}!==${from};${node}=${node}.next){${body(node)}}`;
  };
}
