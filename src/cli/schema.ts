import type { Command } from 'commander';
import { formatProblem } from '../model/problems';

/** The schema for the project in a folder, its plug-ins included. */
export async function schemaText(folder: string): Promise<string> {
  const [{ inspectProject }, { routesSchema }] = await Promise.all([
    import('../project/load'),
    import('../dsl/json-schema'),
  ]);
  const { registry, supervisor, problems } = await inspectProject({ folder, routes: [] });
  await supervisor.stop(0);
  const errors = problems.filter(({ severity }) => severity === 'error').map(formatProblem);
  if (errors.length > 0) process.stderr.write(`The schema may lack the project's plug-ins:\n${errors.join('\n\n')}\n`);
  return `${JSON.stringify(routesSchema(registry))}\n`;
}

export function addSchemaCommand(program: Command): void {
  program
    .command('schema')
    .description('prints a JSON Schema of YAML routes, for completion in editors')
    .action(async () => void process.stdout.write(await schemaText('.')));
}
