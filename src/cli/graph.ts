import { type Command, Option } from 'commander';
import { type ProjectFlags, projectOptions, withProjectArguments } from './project-arguments';

async function graph(paths: string[], flags: ProjectFlags & { readonly format: 'mermaid' | 'svg' }): Promise<void> {
  const { loadProject } = await import('../project/load');
  const { supervisor } = await loadProject({ ...projectOptions(paths, flags), standalone: true });
  await supervisor.stop(0);
  const draw =
    flags.format === 'svg'
      ? (await import('../console/diagram/svg')).routesAsSvg
      : (await import('../console/diagram/mermaid')).routesAsMermaid;
  process.stdout.write(draw(supervisor.routes));
}

export function addGraphCommand(program: Command): void {
  withProjectArguments(program.command('graph'))
    .description('draws the routes')
    .addOption(new Option('--format <format>', 'what to print').choices(['mermaid', 'svg']).default('mermaid'))
    .action(graph);
}
