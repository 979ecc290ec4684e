import type { Effect } from '../../hdl/design';
import { CLEAR_LEAD } from './clues';
import type { Arm, Task } from '../../hdl/verilog/netlist';
import { spend } from '../../support/budget';
import { bestBy, getOrCreate, groupBy } from '../../support/collections';
import { positive, type Id } from '../logic/logic';
import { Built } from '../names/builtBranches';
import type { Source } from '../names/reading';
import type { Wiring } from '../names/wiring';
import { relatedAs, type Answer } from './answer';
import type { Driving } from './driving';
import { effectsOf, lengthIn, type Entry } from './effectIndex';

/** Finds the assertion or the `printf` behind a task, by its message, its comment and its conditions. */
export class Effects {
  private readonly conditions = new Map<Entry, readonly Id[]>();
  private byCondition?: Map<Id, Entry[]>;
  private siblings?: Map<string, Task[]>;
  private byMessage?: Map<string | undefined, Task[]>;
  private readonly known = new Map<Task, Effect[]>();
  private readonly sources = new Map<Effect, Source[]>();

  constructor(
    private readonly wiring: Wiring,
    private readonly driving: Driving,
  ) {}

  answer(task: Task): Answer | undefined {
    const effects = this.behind(task);
    if (effects.length === 0) return undefined;
    const guards = effects.flatMap(({ branches }) => branches.map(({ guard }) => guard.site));
    return {
      best: effects.map(({ site }) => site),
      role: 'statement',
      related: [
        ...relatedAs(
          'statement',
          effects.flatMap(({ inHelpers = [] }) => inHelpers),
        ),
        ...relatedAs('condition', guards),
      ],
    };
  }

  sourcesOf(task: Task): Source[] {
    const { wiring } = this;
    return this.behind(task).flatMap((effect) =>
      getOrCreate(this.sources, effect, () => {
        const { site, operands, branches } = effect;
        const conditions = wiring.conditionsOf(branches);
        const values =
          operands.length > 0 ? operands.map((term) => wiring.read(term)) : [undefined];
        return values.map((value) => ({ site, value, conditions }));
      }),
    );
  }

  private behind(task: Task): Effect[] {
    return getOrCreate(this.known, task, () => {
      const { logic, verilog, design } = this.wiring;
      const index = effectsOf(design);
      const speaker = this.speakerOf(task);
      const said =
        speaker === task ? `${task.label ?? ''} ${task.message ?? ''}` : (speaker?.message ?? '');
      const isBuilt = (entry: Entry): boolean => this.isBuilt(entry);
      const commented = verilog.comments.sitesOn(task).map((site) => index.at(site));
      const saying = index.saying(said).filter(isBuilt);
      // Each kind of evidence narrows what the ones before it have left.
      const both = saying.filter((entry) => commented.some((one) => one.has(entry)));
      const named =
        both.length > 0 ? both : [...new Set(commented.flatMap((one) => [...one]))].filter(isBuilt);
      const written = bestBy(named.length > 0 ? named : saying, (entry) => lengthIn(said, entry));
      spend(named.length + saying.length);
      if (written.length === 1) return [written[0].effect];

      const terms = [
        ...this.conditionsAround(task),
        ...task.operands.map((one) => logic.ofTerm(one)),
      ];
      const around = new Set(
        terms.flatMap((id) => logic.partsOf(id)).flatMap((id) => [...logic.cone(id).ids]),
      );
      const isWithin = (ids: readonly Id[]): boolean =>
        ids.length > 0 && ids.every((id) => around.has(id));
      const found =
        written.length > 0
          ? written
          : [...around]
              .flatMap((id) => this.withCondition(id))
              .filter((entry) => isWithin(this.conditionsOf(entry)));
      spend(found.length);
      const names = this.wiring.commentsOn(
        this.driving.armsAround(task.arm).map(({ decision }) => decision),
      );
      const inTurn = speaker && this.inTurnAmong(written, speaker);
      const measures: ((ids: readonly Id[], effect: Effect) => number)[] = [
        (ids) => (isWithin(ids) ? ids.length : 0),
        (ids) => ids.filter((id) => around.has(id)).length,
        (_, effect) => Number(effect === inTurn?.effect),
        // An expression that two assertions share has the locator of the first.
        (_, effect) => Number(names(effect.site)),
        (ids) =>
          ids.reduce(
            (sum, id) => sum + Math.max(0, ...terms.map((one) => logic.likeness(id, one))),
            0,
          ),
      ];
      return measures
        .reduce(
          (left, measure) =>
            bestBy(left, (entry) => measure(this.conditionsOf(entry), entry.effect), CLEAR_LEAD),
          [...new Set(found)],
        )
        .sort((a, b) => a.order - b.order)
        .map(({ effect }) => effect);
    });
  }

  /** The compiler keeps checks in their order, so the second with a message is of the second that writes it, if none was dropped. */
  private inTurnAmong(entries: readonly Entry[], speaker: Task): Entry | undefined {
    this.byMessage ??= groupBy(this.speakers(), ({ message }) => message);
    const alike = this.byMessage.get(speaker.message) ?? [];
    spend(alike.length);
    return alike.length === entries.length
      ? entries.toSorted((a, b) => a.order - b.order)[alike.indexOf(speaker)]
      : undefined;
  }

  private speakers(): Task[] {
    return this.wiring.netlist.items.flatMap((item) =>
      item.kind === 'task' && item.message ? item : [],
    );
  }

  /** Without the macros that switch messages on and off. */
  private conditionsAround({ arm }: Task): Id[] {
    const { driving, wiring } = this;
    return driving
      .armsAround(arm)
      .map((one) => driving.conditionOf(one))
      .filter((id) => !wiring.logic.isConstant(id));
  }

  /** A `$fatal` has the message of the nearest task under the same conditions. */
  private speakerOf(task: Task): Task | undefined {
    const keyOf = (one: Task): string => this.conditionsAround(one).join();
    if (task.message ?? task.label) return task;
    if (task.operands.length > 0) return undefined;
    this.siblings ??= groupBy(this.speakers(), keyOf);
    const siblings = this.siblings.get(keyOf(task)) ?? [];
    spend(siblings.length);
    const blockOf = ({ arm }: Task): Arm | undefined => arm?.decision.arm;
    const [nearest] = bestBy(siblings, (one) =>
      blockOf(task) && blockOf(one) === blockOf(task) ? 0 : -Math.abs(one.first - task.first),
    );
    return nearest;
  }

  private withCondition(id: Id): Entry[] {
    this.byCondition ??= groupBy(
      effectsOf(this.wiring.design).all.filter((entry) => this.isBuilt(entry)),
      (entry) => this.conditionsOf(entry)[0],
    );
    return this.byCondition.get(id) ?? [];
  }

  private isBuilt({ effect }: Entry): boolean {
    return this.wiring.branches.of(effect.provisos) !== Built.No;
  }

  /** Its own, and those of its `when`s. */
  private conditionsOf(entry: Entry): readonly Id[] {
    const { wiring } = this;
    return getOrCreate(this.conditions, entry, () => {
      const { operands, branches } = entry.effect;
      const [tested] = operands;
      const own =
        tested?.kind === 'operation' && tested.operator === 'sequence'
          ? tested.operands
          : operands.slice(0, 1);
      return [...own, ...branches.flatMap(({ guard }) => guard.condition ?? [])]
        .map((term) => wiring.read(term).id)
        .filter((id) => !wiring.logic.isConstant(id))
        .map(positive);
    });
  }
}
