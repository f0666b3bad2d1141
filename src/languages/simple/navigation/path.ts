import { ConfigError } from '../../../base/errors';
import type { Expression } from '../../../engine/plugin/contracts';
import type { Compiler } from '../compiler';

export async function navigate(root: Expression, path: string, _compiler: Compiler): Promise<Expression> {
  if (path === '') return root;
  return () => {
    throw new ConfigError(`${path} cannot be followed yet`);
  };
}
