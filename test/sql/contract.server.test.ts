import { storeContract } from '../dao/contract';
import { freshMariadb, freshPostgres } from '../support/databases';

storeContract('PostgreSQL', async () => ({ url: (await freshPostgres()).url }));
storeContract('MariaDB', async () => ({ url: (await freshMariadb()).url }));
