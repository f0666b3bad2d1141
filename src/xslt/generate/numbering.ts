import { type Focus, focusOn } from '../../xpath/generate/focus';
import type { Generator } from '../../xpath/generate/generator';
import { quote } from '../../xpath/generate/program';
import type { Numbering, Pattern } from '../analyse/model';
import { countNodes } from '../runtime/counting';
import { NumberFormatter } from '../runtime/number-format';
import { Matcher } from './patterns';

/** The text that an `xsl:number` writes. */
export function numberingCode(generator: Generator, numbering: Numbering, focus: Focus): string {
  const { program } = generator;
  const format = numbering.format.map((part) => generator.string(part, focus));
  const formatter = `${program.link(new NumberFormatter())}.using(${format.join(',')})`;
  if (numbering.value) return `${formatter}.value(${generator.number(numbering.value, focus)})`;

  const matcher = (patterns: readonly Pattern[] | undefined): string => {
    if (!patterns) return 'null';
    const node = program.local();
    return `(r,${node})=>${new Matcher(generator).matchesAny(patterns, focusOn(node, focus))}`;
  };
  return program.hoist(() => {
    const { code, captured } = program.capture(() => `${matcher(numbering.count)},${matcher(numbering.from)}`);
    const numbers = program.call(
      countNodes,
      'r',
      program.slot(),
      quote(numbering.level),
      focus.node,
      code,
      `[${captured.join(',')}]`,
    );
    return `return ${formatter}.list(${numbers});`;
  });
}
