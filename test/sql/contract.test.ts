import { storeContract } from '../dao/contract';

storeContract('embedded SQLite', () => ({}));
