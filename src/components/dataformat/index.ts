import { defineComponent } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { converting } from '../../steps/marshal';

export const dataFormatComponent = defineComponent({
  name: 'dataformat',
  doc: "`marshal` and `unmarshal` as an endpoint: `dataformat:csv:unmarshal?useMaps=true`. The options are the format's.",
  path: ['name', 'operation'],
  lenient: true,
  options: {
    name: option.text('The format, or the id of one.').required(),
    operation: option.choice(['marshal', 'unmarshal'], 'Which way to convert.').required(),
  },
  producer: {
    async create({ name, operation }, context) {
      const options = Object.fromEntries(context.extraOptions);
      const isBean = context.beanIds().includes(name);
      const format = await context.format(isBean ? 'custom' : name, isBean ? { ...options, ref: name } : options);
      return converting(format, operation, context);
    },
  },
});
