import type { Effect, Site } from '../../hdl/design';
import type { Arm, Task } from '../../hdl/verilog/netlist';
import { spend } from '../../support/budget';
import { bestBy, getOrCreate, groupBy } from '../../support/collections';
import { positive, type Id } from '../logic/logic';
import { Built } from '../names/builtBranches';
import { SiteIndex } from '../names/siteIndex';
import type { Source } from '../names/reading';
import type { Wiring } from '../names/wiring';
import { relatedAs, type Answer } from './answer';
import { CLEAR_LEAD } from './chooseDrivers';
import type { Driving } from './driving';

/** What is not known of a message before elaboration, and what the compiler prints in another way. */
const HOLE = /\$\{[^}]*\}?|\$\w+|%[\w.-]*|\\.|["\n]/;
/** A few letters are in any message. */
const LEAST_TEXT = 4;

interface Entry {
  readonly effect: Effect;
  readonly order: number;
  /** Of its condition and its `when`s. */
  readonly ids: readonly Id[];
  readonly texts: readonly (readonly string[])[];
}

/** Finds the assertion or the `printf` behind a task, by its message, its comment and its conditions. */
export class Effects {
  private entries?: Entry[];
  private byCondition?: Map<Id, Entry[]>;
  private byWord?: Map<string, Entry[]>;
  private bySite?: SiteIndex<Entry>;
  private siblings?: Map<string, Task[]>;
  private readonly known = new Map<Task, Effect[]>();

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
    return this.behind(task).flatMap(({ site, operands, branches }) => {
      const conditions = wiring.conditionsOf(branches);
      const values = operands.length > 0 ? operands.map((term) => wiring.read(term)) : [undefined];
      return values.map((value) => ({ site, value, conditions }));
    });
  }

  private behind(task: Task): Effect[] {
    return getOrCreate(this.known, task, () => {
      const { logic, verilog } = this.wiring;
      const terms = [
        ...this.conditionsAround(task),
        ...task.operands.map((one) => logic.ofTerm(one)),
      ];
      const around = new Set(
        terms.flatMap((id) => logic.partsOf(id)).flatMap((id) => [...logic.cone(id).ids]),
      );
      const said = this.textOf(task);
      const commented = verilog.comments.sitesOn(task).flatMap((site) => this.at(site));
      const saying = this.saying(said);
      const isWithin = ({ ids }: Entry): boolean =>
        ids.length > 0 && ids.every((id) => around.has(id));
      const tested = [...around].flatMap((id) => this.withCondition(id)).filter(isWithin);
      // Each kind of evidence narrows what the ones before it have left.
      const [found = []] = [commented, saying, tested].filter(({ length }) => length > 0);
      spend(found.length);
      const named = this.wiring.commentsOn(
        this.driving.armsAround(task.arm).map(({ decision }) => decision),
      );
      const measures: ((entry: Entry) => number)[] = [
        ({ texts }) => Math.max(0, ...texts.map((pieces) => lengthIn(said, pieces))),
        (entry) => (isWithin(entry) ? entry.ids.length : 0),
        ({ ids }) => ids.filter((id) => around.has(id)).length,
        // An expression that two assertions share has the locator of the first.
        ({ effect }) => Number(named(effect.site)),
        ({ ids }) =>
          ids.reduce(
            (sum, id) => sum + Math.max(0, ...terms.map((one) => logic.likeness(id, one))),
            0,
          ),
      ];
      return measures
        .reduce((left, measure) => bestBy(left, measure, CLEAR_LEAD), [...new Set(found)])
        .sort((a, b) => a.order - b.order)
        .map(({ effect }) => effect);
    });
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
  private textOf(task: Task): string {
    const keyOf = (one: Task): string => this.conditionsAround(one).join();
    if (task.message ?? task.label) return `${task.label ?? ''} ${task.message ?? ''}`;
    if (task.operands.length > 0) return '';
    this.siblings ??= groupBy(
      this.wiring.netlist.items.flatMap((item) =>
        item.kind === 'task' && item.message ? item : [],
      ),
      keyOf,
    );
    const siblings = this.siblings.get(keyOf(task)) ?? [];
    spend(siblings.length);
    const blockOf = ({ arm }: Task): Arm | undefined => arm?.decision.arm;
    const [nearest] = bestBy(siblings, (one) =>
      blockOf(task) && blockOf(one) === blockOf(task) ? 0 : -Math.abs(one.first - task.first),
    );
    return nearest?.message ?? '';
  }

  private saying(message: string): Entry[] {
    // A message is filed under its longest word that no hole cuts.
    const wordOf = (pieces: readonly string[]): string =>
      bestBy(
        pieces.flatMap((piece) => piece.match(/[A-Za-z]+/g) ?? []),
        ({ length }) => length,
      )[0] ?? '';
    if (!this.byWord) {
      this.byWord = new Map();
      for (const entry of this.all())
        for (const pieces of entry.texts)
          getOrCreate(this.byWord, wordOf(pieces), (): Entry[] => []).push(entry);
    }
    return [...new Set(message.replace(/\\./g, ' ').match(/[A-Za-z]+/g))]
      .flatMap((word) => this.byWord?.get(word) ?? [])
      .filter(({ texts }) => texts.some((pieces) => lengthIn(message, pieces) >= LEAST_TEXT));
  }

  private withCondition(id: Id): Entry[] {
    this.byCondition ??= groupBy(this.all(), ({ ids }) => ids[0]);
    return this.byCondition.get(id) ?? [];
  }

  private at(site: Site): readonly Entry[] {
    this.bySite ??= new SiteIndex(
      this.all().flatMap((entry) => {
        const { site: own, inHelpers = [] } = entry.effect;
        return [own, ...inHelpers].map((one) => [one, entry] as const);
      }),
    );
    return this.bySite.innermost(site);
  }

  private all(): Entry[] {
    const { wiring } = this;
    return (this.entries ??= wiring.design.effects.flatMap((effect, order) => {
      const { operands, branches, texts, provisos } = effect;
      if (wiring.branches.of(provisos) === Built.No) return [];
      const [tested] = operands;
      const terms = [
        ...(tested?.kind === 'operation' && tested.operator === 'sequence'
          ? tested.operands
          : operands.slice(0, 1)),
        ...branches.flatMap(({ guard }) => guard.condition ?? []),
      ];
      const ids = terms
        .map((term) => wiring.read(term).id)
        .filter((id) => !wiring.logic.isConstant(id));
      const pieces = texts.map((text) =>
        text
          .split(HOLE)
          .map((piece) => piece.trim())
          .filter(Boolean),
      );
      return { effect, order, ids: ids.map(positive), texts: pieces };
    }));
  }
}

/** How much of a message the pieces of a text make up; nothing, unless it has them all. */
function lengthIn(message: string, pieces: readonly string[]): number {
  return pieces.every((piece) => message.includes(piece)) ? pieces.join('').length : 0;
}
