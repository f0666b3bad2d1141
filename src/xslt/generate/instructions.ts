import { DOCUMENT, ELEMENT, QName } from '../../xml/tree';
import { type Expression, isNodeSet } from '../../xpath/expression';
import type { Focus } from '../../xpath/generate/focus';
import type { Generator } from '../../xpath/generate/generator';
import { quote } from '../../xpath/generate/program';
import {
  type Argument,
  type Body,
  type ComputedName,
  type Definition,
  type Instruction,
  type InstructionOf,
  isPlainText,
  type Template,
  typeOfDefinition,
} from '../analyse/model';
import { NameMaker } from '../runtime/names';
import { commentText, copyValue, fail, instructionData, instructionTarget } from '../runtime/result';
import { MOST_STACKED, noCurrentRule, settle, tailCall } from '../runtime/tail-calls';
import { numberingCode } from './numbering';
import { type Routines, usesImports } from './routines';
import { visitSelection } from './selections';

/** Where instructions stand in generated code. */
export interface Place {
  readonly focus: Focus;
  /** The variable that takes the result: a `Writer`, or a string if `isString`. */
  readonly out: string;
  readonly isString: boolean;
  /** The dispatcher for `xsl:apply-imports`. */
  readonly imports: string;
  /** If nothing follows in the template, the variable that counts the tail calls on the stack. */
  readonly tail: string | undefined;
}

/** Statements, and the code of the value that they leave. */
export interface Prepared {
  readonly setUp: string;
  readonly code: string;
}

/** Records where the run is, for the message of an error. */
export function markSite(site: number): string {
  return `r.site=${site};`;
}

/** Generates the statements of instructions. */
export class Instructions {
  constructor(
    private readonly generator: Generator,
    private readonly routines: Routines,
  ) {}

  body(body: Body, place: Place): string {
    const inner = { ...place, tail: undefined };
    return body.map((instruction, i) => this.instruction(instruction, i === body.length - 1 ? place : inner)).join('');
  }

  /** A value in the form that `typeOfDefinition` says. */
  definition(value: Definition, place: Place): Prepared {
    if ('select' in value) return { setUp: '', code: this.generator.native(value.select, place.focus) };
    if (isPlainText(value.body)) return this.textOf(value.body, place);
    return this.captured(value.body, place, 'r.newFragment()', (writer) => `${writer}.target.fragment()`);
  }

  /** A value as a `Value`. */
  boxed(value: Definition, place: Place): Prepared {
    const { setUp, code } = this.definition(value, place);
    return { setUp, code: this.generator.box(code, typeOfDefinition(value)) };
  }

  private instruction(instruction: Instruction, place: Place): string {
    const { kind } = instruction;
    const needsNoMark =
      kind === 'parameter' || kind === 'choose' || (kind === 'text' && instruction.value.kind === 'literal');
    return (needsNoMark ? '' : markSite(instruction.site)) + this.action(instruction, place);
  }

  private action(instruction: Instruction, place: Place): string {
    const { generator } = this;
    const { program } = generator;
    const { out, focus } = place;
    const withText = (body: Body, use: (text: string) => string): string => {
      const { setUp, code } = this.textOf(body, place);
      return `${setUp}${setUp && markSite(instruction.site)}${use(code)};`;
    };
    switch (instruction.kind) {
      case 'text': {
        const text = generator.string(instruction.value, focus);
        return instruction.unescaped ? `${out}.unescaped(${text});` : writeText(text, place);
      }
      case 'number':
        return writeText(numberingCode(generator, instruction, focus), place);
      case 'element': {
        const name = this.name(instruction.name, true, focus);
        const start = `${out}.startElement(${name},${program.link(instruction.namespaces)});`;
        return `${start}{${this.body(instruction.body, { ...place, tail: undefined })}}${out}.endElement();`;
      }
      case 'attribute':
        return withText(
          instruction.body,
          (text) => `${out}.attribute(${this.name(instruction.name, false, focus)},${text})`,
        );
      case 'comment':
        return withText(instruction.body, (text) => `${out}.comment(${program.call(commentText, text)})`);
      case 'instruction': {
        const target = program.call(instructionTarget, generator.string(instruction.name, focus));
        return withText(
          instruction.body,
          (text) => `${out}.instruction(${target},${program.call(instructionData, text)})`,
        );
      }
      case 'message': {
        const { setUp, code } = this.boxed({ body: instruction.body }, place);
        return `${setUp}${markSite(instruction.site)}r.message(${code},${instruction.terminates});`;
      }
      case 'copy':
        return this.copy(instruction, place);
      case 'copy-of':
        return this.copyOf(instruction.select, place);
      case 'choose': {
        const branches = instruction.branches.map(
          ({ test, body, site }) =>
            `if(r.site=${site},${generator.boolean(test, focus)}){${this.body(body, place)}}else `,
        );
        return `${branches.join('')}{${this.body(instruction.otherwise, place)}}`;
      }
      case 'block':
        return `{${this.body(instruction.body, place)}}`;
      case 'variable': {
        const { setUp, code } = this.definition(instruction.binding.value, place);
        return `${setUp}const ${(instruction.binding.variable.code = program.local())}=${code};`;
      }
      case 'parameter': {
        const { variable, value } = instruction.binding;
        const { setUp, code } = this.boxed(value, place);
        return `if(${variable.code}===undefined){${markSite(instruction.site)}${setUp}${variable.code}=${code};}`;
      }
      case 'for-each':
        return visitSelection(generator, instruction, focus, instruction.region.uses, (inner, isLast) => {
          const tail = isLast === 'true' ? place.tail : undefined;
          return (
            this.body(instruction.body, { ...place, focus: inner, imports: 'null', tail }) + markSite(instruction.site)
          );
        });
      case 'apply':
        return this.apply(instruction, place);
      case 'apply-imports':
        return this.invoke(`(${place.imports}??${program.link(noCurrentRule)})`, ['undefined'], place);
      case 'call':
        return this.call(instruction.template, instruction.args, instruction.site, place);
      case 'attribute-set':
        return this.call(instruction.set, [], instruction.site, place);
      case 'fail':
        return `${program.call(fail, quote(instruction.reason))};`;
    }
  }

  private textOf(body: Body, place: Place): Prepared {
    const { generator } = this;
    const parts = body.flatMap((instruction) => (instruction.kind === 'text' ? [instruction.value] : []));
    if (parts.length === body.length) {
      return { setUp: '', code: `(${parts.map((part) => generator.string(part, place.focus)).join('+') || '""'})` };
    }
    if (!isPlainText(body)) return this.captured(body, place, 'r.newText()', (writer) => `${writer}.value`);
    const out = generator.program.local();
    return {
      setUp: `let ${out}="";{${this.body(body, { ...place, out, isString: true, tail: undefined })}}`,
      code: out,
    };
  }

  /** Runs instructions into a writer of their own. */
  private captured(body: Body, place: Place, writer: string, result: (writer: string) => string): Prepared {
    const out = this.generator.program.local();
    const statements = this.body(body, { ...place, out, isString: false, tail: undefined });
    return { setUp: `const ${out}=${writer};{${statements}}`, code: result(out) };
  }

  private name(name: QName | ComputedName, isElement: boolean, focus: Focus): string {
    const { generator } = this;
    if (name instanceof QName) return generator.program.link(name);
    const namespace = name.namespace ? generator.string(name.namespace, focus) : 'undefined';
    const maker = generator.program.link(new NameMaker(isElement, name.scope));
    return `${maker}.name(${generator.string(name.name, focus)},${namespace})`;
  }

  private copy({ sets, body }: InstructionOf<'copy'>, place: Place): string {
    const { out } = place;
    const { node } = place.focus;
    const inner = { ...place, tail: undefined };
    const isElement = `${node}.kind===${ELEMENT}`;
    const start = `if(${isElement}){${out}.startElement(${node}.name,${node}.scope);${this.body(sets, inner)}}`;
    const whole = `${start}{${this.body(body, inner)}}if(${isElement})${out}.endElement();`;
    return `if(${isElement}||${node}.kind===${DOCUMENT}){${whole}}else ${out}.copy(${node});`;
  }

  private copyOf(select: Expression, { out, focus }: Place): string {
    const { generator } = this;
    if (isNodeSet(select)) return generator.each(select, focus, (node) => `${out}.copy(${node});`);
    return `${generator.program.call(copyValue, out, generator.value(select, focus))};`;
  }

  /** Evaluates arguments into variables of their own. */
  private arguments(args: readonly Argument[], place: Place): { setUp: string; values: Map<string, string> } {
    const values = new Map<string, string>();
    const statements = args.map(({ key, value, site }) => {
      const { setUp, code } = this.boxed(value, place);
      const name = this.generator.program.local();
      values.set(key, name);
      return `${markSite(site)}${setUp}const ${name}=${code};`;
    });
    return { setUp: statements.join(''), values };
  }

  private call(template: Template, args: readonly Argument[], site: number, place: Place): string {
    const { setUp, values } = this.arguments(args, place);
    const passed = template.parameters.map(({ key }) => values.get(key) ?? 'undefined');
    const rest = usesImports(template) ? [place.imports, ...passed] : passed;
    return `{${setUp}${setUp && markSite(site)}${this.invoke(this.routines.template(template), rest, place)}}`;
  }

  private apply(instruction: InstructionOf<'apply'>, place: Place): string {
    const { generator, routines } = this;
    const { mode, args, site } = instruction;
    const { setUp, values } = this.arguments(args, place);
    const parameters = args.length > 0 ? generator.program.local() : 'undefined';
    const properties = [...values].map(([key, value]) => `${routines.property(key)}:${value}`);
    const pack = args.length > 0 ? `const ${parameters}={${properties.join(',')}};${markSite(site)}` : '';
    const visits = visitSelection(generator, instruction, place.focus, routines.usesOf(mode), (focus, isLast) => {
      const invoke = (tail: string | undefined): string =>
        this.invoke(routines.dispatcher(mode), [parameters], { ...place, focus, tail });
      const last = place.tail && isLast ? `if(${isLast}){${invoke(place.tail)}}` : '';
      return `${last}${invoke(undefined)}${markSite(site)}`;
    });
    return `{${setUp}${pack}${visits}}`;
  }

  /** A tail call is an ordinary call until `MOST_STACKED` of them are on the stack, and then one is handed back. */
  private invoke(callee: string, rest: readonly string[], { out, focus, tail }: Place): string {
    const { program } = this.generator;
    const args = (depth: string): string =>
      ['r', out, depth, focus.node, focus.position, focus.size, ...rest].join(',');
    if (tail === undefined) return `${program.call(settle, 'r', `${callee}(${args('0')})`)};`;
    const handedBack = program.call(tailCall, callee, `[${args('0')}]`);
    return `return ${tail}<${MOST_STACKED}?${callee}(${args(`${tail}+1`)}):${handedBack};`;
  }
}

function writeText(text: string, { out, isString }: Place): string {
  return isString ? `${out}+=${text};` : `${out}.text(${text});`;
}
