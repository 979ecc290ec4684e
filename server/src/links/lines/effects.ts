import type { Effect, Site } from '../../hdl/design';
import type { Arm } from '../../hdl/verilog/netlist';
import { bestBy } from '../../support/collections';
import { positive } from '../logic/logic';
import type { Wiring } from '../names/wiring';

/** The assertions or `printf`s whose conditions are in the `if`s around a task. */
export function effectsBehind(wiring: Wiring, arms: readonly Arm[]): Site[] {
  const { logic, design } = wiring;
  const around = arms.map(({ decision }) => logic.ofTerm(decision.condition));
  const fitOf = ({ operands, branches }: Effect): number => {
    const terms = [
      ...operands.slice(0, 1),
      ...branches.flatMap(({ guard }) => guard.condition ?? []),
    ];
    const ids = terms.map((term) => wiring.read(term).id).filter((id) => !logic.isConstant(id));
    const isThere = (id: number): boolean =>
      around.some((one) => logic.contains(one, positive(id)));
    return ids.length > 0 && ids.every(isThere) ? ids.length : 0;
  };
  const fitting = bestBy(design.effects, fitOf);
  return fitting.length > 0 && fitOf(fitting[0]) > 0 ? fitting.map(({ site }) => site) : [];
}
