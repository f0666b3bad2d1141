import { rowTests } from './rows';

describe.each(['sql', 'repository'])('on the %s store', (store) => rowTests(() => store));
