import { defineSettings } from '../plugin/definitions';
import { option } from '../plugin/options';

export const deadLetterSettings = defineSettings({
  name: 'failed',
  doc: 'Failed messages.',
  options: {
    store: option
      .choice(
        ['files', 'postgres'],
        'Where they are kept: in `.guanaco/failed`, or in the PostgreSQL database of the project.',
      )
      .default('files'),
  },
});
