import { isOutage, toError } from '../../base/errors';
import type { Binding } from '../../dao/access/binding';
import type { Dao } from '../../dao/dao';
import { Intake, type IntakeRules } from '../../dao/records/intake';
import type { Exchange } from '../../engine/message/exchange';
import type { UnitOfWork } from '../../engine/message/unit-of-work';
import type { EndpointContext, EngineContext } from '../../engine/plugin/context';
import type { DaoMaster } from '../../dao/master';
import { models } from './models';
import { type CommonOptions, rulesOf } from './options';

/** What both sides of `dao:` work with. */
export class Endpoint {
  readonly binding: Binding;
  readonly #intakes = new WeakMap<UnitOfWork, Intake>();

  private constructor(
    readonly dao: Dao,
    readonly rules: IntakeRules,
    readonly context: EndpointContext,
    /** The id of the database that it writes to, if it does. */
    readonly database: string | undefined,
  ) {
    this.binding = dao.binding;
  }

  static async of(options: CommonOptions, context: EndpointContext, writes: boolean): Promise<Endpoint> {
    const rules = rulesOf(options);
    const dao = await context.service(models).dao(options.entity, options.factory);
    const database = writes ? (await dao.master.store()).database : undefined;
    if (writes) context.mark('database-write');
    if (database) context.mark(`database:${database.id}`);
    context.service(openers)(dao.master);
    return new Endpoint(dao, rules, context, database?.id);
  }

  /** One for each input, so that the parts of a split file are read as one. */
  intakeFor({ unit }: Exchange): Intake {
    let intake = this.#intakes.get(unit);
    if (!intake) this.#intakes.set(unit, (intake = new Intake(this.rules)));
    return intake;
  }
}

/** Opens each store at start, so that wrong settings stop the engine. One that is only down is tried again by its first use. */
function openers(engine: EngineContext): (master: DaoMaster) => void {
  const known = new Set<DaoMaster>();
  return (master) => {
    if (known.has(master)) return;
    known.add(master);
    engine.onStart(async () => {
      try {
        await master.openStore();
      } catch (error) {
        if (!isOutage(error)) throw error;
        engine.logger.warn(
          { err: error },
          `the store of the DAO master ${master.name} cannot be reached yet: ${toError(error).message}`,
        );
      }
    });
  };
}
