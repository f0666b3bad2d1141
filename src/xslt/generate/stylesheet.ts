import { ATTRIBUTE } from '../../xml/tree';
import { type Expression, isNodeSet } from '../../xpath/expression';
import { focusOn } from '../../xpath/generate/focus';
import { Generator } from '../../xpath/generate/generator';
import { quote } from '../../xpath/generate/program';
import type { KeyDefinition, Model, Template } from '../analyse/model';
import { stringsOf } from '../runtime/keys';
import type { Compiled } from '../runtime/transformation';
import { DispatchWriter } from './dispatch';
import { Instructions, markSite } from './instructions';
import { kindsOf, Matcher } from './patterns';
import { Routines, usesImports } from './routines';

/** Turns a stylesheet into JavaScript functions. */
export function generateStylesheet(model: Model): Compiled {
  const generator = new Generator();
  const routines = new Routines(generator.program);
  const instructions = new Instructions(generator, routines);

  const start = routines.dispatcher(model.defaultMode);
  const globals = model.globals.map(({ key, value, isParameter, site }) => {
    const evaluate = generator.program.nodeFunction((root) => {
      const place = { focus: focusOn(root), out: '', isString: false, imports: 'null', tail: undefined };
      const { setUp, code } = instructions[isParameter ? 'boxed' : 'definition'](value, place);
      return `${setUp}return ${code};`;
    });
    return `{key:${quote(key)},isParameter:${isParameter},site:${site},evaluate:${evaluate}}`;
  });
  const keys = [...model.keys].map(([key, definitions]) => `[${quote(key)},${keyCode(generator, definitions)}]`);

  // Generating one routine asks for others, which the iterators of the maps then reach.
  const done = new Set<string>();
  const isNew = (name: string): boolean => !done.has(name) && done.add(name).has(name);
  while (done.size < routines.dispatchers.size + routines.templates.size) {
    for (const [dispatcher, name] of routines.dispatchers)
      if (isNew(name)) new DispatchWriter(generator, routines, dispatcher).define(name);
    for (const [template, name] of routines.templates)
      if (isNew(name)) defineTemplate(generator, instructions, template, name);
  }
  return generator.program.build(`{start:${start},globals:[${globals.join(',')}],keys:new Map([${keys.join(',')}])}`);
}

function defineTemplate({ program }: Generator, instructions: Instructions, template: Template, name: string): void {
  const [out, depth, node, position, size, imports] = Array.from({ length: 6 }, () => program.local());
  const place = { focus: { node, position, size, current: node }, out, isString: false, imports, tail: depth };
  const parameters = template.parameters.map(({ variable }) => (variable.code = program.local()));
  const signature = [out, depth, node, position, size, ...(usesImports(template) ? [imports] : []), ...parameters];
  program.define(name, signature, instructions.body(template.body, place));
}

function keyCode(generator: Generator, definitions: readonly KeyDefinition[]): string {
  const { program } = generator;
  const [node, index] = [program.local(), program.local()];
  const focus = focusOn(node);
  const add = (text: string): string => `${index}.add(${text},${node});`;
  const entries = (use: Expression): string => {
    if (isNodeSet(use)) return generator.eachInAnyOrder(use, focus, (value) => add(`${value}.text`));
    if (use.type !== 'any') return add(generator.string(use, focus));
    const text = program.local();
    return `for(const ${text} of ${program.call(stringsOf, generator.value(use, focus))})${add(text)}`;
  };
  const statements = definitions.map(
    ({ patterns, use, site }) =>
      `${markSite(site)}if(${new Matcher(generator).matchesAny(patterns, focus)}){${entries(use)}}`,
  );
  const hasAttributes = definitions.some(({ patterns }) =>
    patterns.some((pattern) => kindsOf(pattern).includes(ATTRIBUTE)),
  );
  const enter = program.define(program.functionName(), [node, index], statements.join(''));
  return `{hasAttributes:${hasAttributes},enter:${enter}}`;
}
