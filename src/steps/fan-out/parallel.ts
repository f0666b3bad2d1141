import { timer } from 'rxjs';
import { GuanacoError } from '../../base/errors';
import type { Exchange } from '../../engine/message/exchange';
import { GivingWay } from '../giving-way';
import { type Branch, type Branches, runBranch } from './branch';
import type { Merger } from './merger';
import type { FanOutPlan } from './options';

/** Results may wait for a slow earlier branch, but only so many for each branch that may run. */
const RESULTS_PER_BRANCH = 100;

/** One message's branches, some at a time. Only `run` calls the merger, so a strategy is never entered twice at once. */
class ParallelRun {
  readonly #running = new Map<Branch, Promise<void>>();
  /** Finished branches, by their place in the order of merging. */
  readonly #results = new Map<number, Branch>();
  #begun = 0;
  #finished = 0;
  #merged = 0;
  #noMore = false;
  #late = false;
  #wake: (() => void) | undefined;

  constructor(
    private readonly plan: FanOutPlan,
    private readonly input: Exchange,
    private readonly branches: Branches,
    private readonly merger: Merger,
  ) {}

  async run(): Promise<void> {
    const { timeout, context } = this.plan;
    const deadline = timeout > 0 ? timer(timeout, context.scheduler).subscribe(() => this.#expire()) : undefined;
    try {
      await this.#work();
      if (this.#late) await this.#mergeWhatCame();
    } finally {
      deadline?.unsubscribe();
      await this.#leaveTheRest();
    }
  }

  async #work(): Promise<void> {
    const givingWay = new GivingWay(this.plan.context);
    while (!this.#late) {
      const result = this.#results.get(this.#merged);
      if (result) {
        this.#results.delete(this.#merged++);
        await this.merger.add(result);
      } else if (this.#hasRoom()) {
        await givingWay.next();
        this.#begin(await this.branches.next());
      } else if (this.#running.size > 0) await new Promise<void>((wake) => (this.#wake = wake));
      else return;
    }
  }

  #hasRoom(): boolean {
    const { width } = this.plan;
    return !this.#noMore && this.#running.size < width && this.#results.size < width * RESULTS_PER_BRANCH;
  }

  #begin(branch: Branch | undefined): void {
    this.#noMore ||= !branch;
    if (!branch || this.#noMore) return;
    const index = this.#begun++;
    const ended = Promise.resolve(runBranch(branch, this.plan)).then(() => {
      this.#running.delete(branch);
      this.#results.set(this.plan.inArrivalOrder ? this.#finished++ : index, branch);
      this.#noMore ||= this.merger.endsAll(branch);
      this.#wake?.();
    });
    this.#running.set(branch, ended);
  }

  #expire(): void {
    this.#late = true;
    this.#wake?.();
  }

  async #mergeWhatCame(): Promise<void> {
    const { context, timeout } = this.plan;
    const { size } = this.#running;
    context.logger.warn(
      { route: context.route.id, step: context.step.id, exchangeId: this.input.id },
      `${context.step.id} goes on after ${timeout} ms without the results of ${size} running branches`,
    );
    const came = new Map(this.#results);
    this.#results.clear();
    for (let place = this.#merged; place < this.#begun; place++) {
      const result = came.get(place);
      await (result ? this.merger.add(result) : this.merger.timedOut(place, this.branches.total));
    }
    if (!this.#noMore) await this.#refuseToSkip();
  }

  /** Branches that are late still run. Those that never began would be lost without a trace. */
  async #refuseToSkip(): Promise<void> {
    if (!(await this.branches.next())) return;
    throw new GuanacoError(
      `the timeout of ${this.plan.timeout} ms passed when only ${this.#begun} branches had begun; raise it, or guanaco.parallel.branches`,
      { javaClass: 'org.apache.camel.ExchangeTimedOutException' },
    );
  }

  /** A transaction must not end under a branch that still uses it. Elsewhere, a late branch only holds the input. */
  async #leaveTheRest(): Promise<void> {
    const branches = [...this.#running.keys()];
    const rest = Promise.all(this.#running.values()).then(() => {
      const failure = branches.find((branch) => branch.failure)?.failure;
      if (failure && this.#late) throw failure;
    });
    if (this.#late && !this.input.transaction) this.input.unit.holdUntil(rest);
    else await rest;
  }
}

export function inParallel(plan: FanOutPlan, input: Exchange, branches: Branches, merger: Merger): Promise<void> {
  return new ParallelRun(plan, input, branches, merger).run();
}
