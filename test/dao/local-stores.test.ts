import { storeContract } from './contract';

storeContract('memory', () => ({ store: 'memory' }));
storeContract('object files', () => ({ store: 'files' }));
storeContract('XML repositories', () => ({ store: 'repository' }));
