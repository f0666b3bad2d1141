// An ESLint rule: a module under src/ imports only from its own layer and the layers below it.
import path from 'node:path';

/** Top to bottom. docs/architecture.md says what each is for. */
const LAYERS = [
  'index',
  'cli',
  'testing',
  'console',
  'project',
  'dsl',
  'components',
  'steps',
  'languages',
  'formats',
  'beans',
  'engine',
  'model',
  'dao',
  'tx',
  'xslt',
  'xpath',
  'xml',
  'base',
];

const layerOf = (root, file) => path.relative(path.join(root, 'src'), file).split(path.sep)[0].replace(/\.ts$/, '');

export const importDirection = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const own = layerOf(context.cwd, context.filename);
    const check = ({ source }) => {
      if (typeof source?.value !== 'string' || !source.value.startsWith('.')) return;
      const target = layerOf(context.cwd, path.resolve(path.dirname(context.filename), source.value));
      if (LAYERS.indexOf(target) < LAYERS.indexOf(own)) {
        context.report({ node: source, message: `${own} may not import from ${target}, which is above it.` });
      }
    };
    return {
      Program(node) {
        if (!LAYERS.includes(own)) context.report({ node, message: `${own} is not a layer; add it to LAYERS.` });
      },
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};
