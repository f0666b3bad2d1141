import { defineSettings } from '../engine/plugin/definitions';
import { option } from '../engine/plugin/options';

export const projectSettings = defineSettings({
  name: 'project',
  doc: 'The project as a whole.',
  options: {
    plugins: option.list(
      'Modules, by path or package, whose exports are plug-ins. It is read from `application.properties`.',
    ),
    stopTimeout: option.duration('How long a stop waits for the messages under way.').default('30s'),
  },
});
