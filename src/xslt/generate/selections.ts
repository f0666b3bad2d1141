import { literalText, USES_POSITION, USES_SIZE } from '../../xpath/expression';
import { type Focus, focusOn } from '../../xpath/generate/focus';
import type { Generator } from '../../xpath/generate/generator';
import type { Selection, Sort } from '../analyse/model';
import { sortKey, sortNodes } from '../runtime/sort';

/** Statements for one selected node. `isLast` is code, and is there only where the answer costs nothing. */
export type Visit = (focus: Focus, isLast?: string) => string;

/**
 * Visits the nodes of `xsl:for-each` or `xsl:apply-templates`.
 * They are put in an array only to be sorted, or if `uses` asks for `last()`.
 */
export function visitSelection(
  generator: Generator,
  { select, sorts }: Selection,
  outer: Focus,
  uses: number,
  visit: Visit,
): string {
  const { program } = generator;
  if (select.type === 'node') return generator.each(select, outer, (node) => visit(focusOn(node), 'true'));
  if (sorts.length > 0 || uses & USES_SIZE || select.kind === 'variable' || select.kind === 'call') {
    const nodes = program.local();
    const sorted = sorts.length > 0 ? sortCode(generator, nodes, sorts, outer) : '';
    const loop = eachOfArray(generator, nodes, (focus) => visit(focus, `${focus.position}===${focus.size}`));
    return `{let ${nodes}=${generator.nodes(select, outer)};${sorted}${loop}}`;
  }
  if (!(uses & USES_POSITION)) return generator.each(select, outer, (node) => visit(focusOn(node)));
  const position = program.local();
  const loop = generator.each(select, outer, (node) => `${position}++;${visit({ ...focusOn(node), position })}`);
  return `{let ${position}=0;${loop}}`;
}

function eachOfArray({ program }: Generator, nodes: string, visit: (focus: Focus) => string): string {
  const [node, position, size] = [program.local(), program.local(), program.local()];
  const body = visit({ node, position, size, current: node });
  return `for(let ${position}=1,${size}=${nodes}.length;${position}<=${size};${position}++){const ${node}=${nodes}[${position}-1];${body}}`;
}

function sortCode(generator: Generator, nodes: string, sorts: readonly Sort[], outer: Focus): string {
  const { program } = generator;
  const keys = sorts.map(({ select, dataType, order, caseOrder, lang }) => {
    const isNumeric = literalText(dataType) === 'number' && select.type !== 'boolean';
    const values = program.hoist(() => {
      const list = program.local();
      const add = (focus: Focus): string =>
        `${list}.push(${generator[isNumeric ? 'number' : 'string'](select, focus)});`;
      return `const ${list}=[];${eachOfArray(generator, nodes, add)}return ${list};`;
    });
    return program.call(
      sortKey,
      values,
      ...[dataType, order, caseOrder, lang].map((setting) => generator.string(setting, outer)),
    );
  });
  return `if(${nodes}.length>1)${nodes}=${program.call(sortNodes, nodes, `[${keys.join(',')}]`)};`;
}
