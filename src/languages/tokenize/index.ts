import type { Context } from '../../engine/plugin/context';
import { defineLanguage } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';
import { sourceOption } from '../source';

const common = {
  source: sourceOption,
  group: option.text('Joins this many parts into one. It may be a Simple expression.'),
  resultType: option.choice(['String', 'java.lang.String'], 'No effect: parts are always text.'),
};

const tokenizeOptions = {
  token: option
    .text('The separator, which is a regular expression; with `xml`, the name of an element. It may hold Simple.')
    .required(),
  endToken: option.text('Makes each part the text between `token` and this.'),
  includeTokens: option.boolean('With `endToken`, keeps both tokens on each part.').default(false),
  regex: option
    .boolean('Refuses a `token` that is no usable regular expression. Without it, one such as `|` is plain text.')
    .default(false),
  xml: option.boolean('Makes each part an element, with its tags.').default(false),
  inheritNamespaceTagName: option.text(
    'With `xml`, any name gives each part the namespaces that it inherits, and `*` wraps it in its ancestors.',
  ),
  groupDelimiter: option.text('What stands between the parts of a group. By default the separator.'),
  skipFirst: option.boolean('Leaves out the first part, such as a header line.').default(false),
  ...common,
};

const xtokenizeOptions = {
  expression: option.text('A path of element names, such as `//order` or `/o:orders/*:order`.').required(),
  mode: option
    .choice(
      ['i', 'w', 'u', 't'],
      'A part is the element with its inherited namespaces (`i`), wrapped in its ancestors (`w`), its content (`u`), or its content without tags (`t`).',
    )
    .default('i'),
  ...common,
};

export type TokenizeOptions = Options<typeof tokenizeOptions>;
export type XTokenizeOptions = Options<typeof xtokenizeOptions>;

function noteResultType({ resultType }: Options<typeof common>, context: Context): void {
  if (resultType) context.notice('resultType has no effect: parts are always text');
}

export const tokenize = defineLanguage({
  name: 'tokenize',
  doc: 'Cuts a body into parts: at a separator, between two tokens, or by XML element. A large body is cut as it is read.',
  shorthand: 'token',
  options: tokenizeOptions,
  async create(options, context) {
    noteResultType(options, context);
    return (await import('./tokenize')).compileTokenize(options, context);
  },
});

export const xtokenize = defineLanguage({
  name: 'xtokenize',
  doc: 'Cuts an XML body into the elements that a path selects. A large body is cut as it is read.',
  options: xtokenizeOptions,
  async create(options, context) {
    noteResultType(options, context);
    return (await import('./xtokenize')).compileXTokenize(options, context);
  },
});
