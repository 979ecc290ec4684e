import type { Item, Pin } from '../../hdl/verilog/netlist';
import { bestBy, getOrCreate, groupBy } from '../../support/collections';
import { classNamesFor } from '../classes/classNames';
import { bindingChainsIn, type BindingChain } from '../elsewhere/bindingChains';
import type { InstanceVals } from '../elsewhere/instanceVals';
import type { VerilogModule } from '../modules/verilogModule';
import type { ScalaProgram, SectionText } from '../program/scalaProgram';
import type { Testimony, Witness } from './testimony';

/** One end of a diplomatic edge. */
interface End {
  /** The instances on the way down to its node, as `_coupler_to_uart_buffer_`. */
  readonly trail: string;
  readonly isSink: boolean;
}

const EDGE = /^auto_(?:(.*)_)?(in|out)(?:_\d+)?(?=_|$)/;
const MOST_SECTIONS = 24;
const MOST_CHOICES = 8;
const MOST_WORDS_OF_NAME = 5;
const NO_NAME = /^(?:node|in|out|anon|tl|this|outer|get|head|_\d)$/;

// What speaks for a binding.
const HAS_END = 4;
const HAS_OTHER_END = 3;
const IN_SCOPE = 4;
/** `port_named_` is also the end of `memory_port_named_`. */
const PER_LETTER = 0.25;
const IN_CLASS = 3;
/** It may be a base class of this module's, but is more often a test bench. */
const IN_OTHER_MODULE = -3;
const HAS_NEIGHBOUR = 1;
/** One end alone may be that of any binding of such a node. */
const ENOUGH = HAS_END + HAS_NEIGHBOUR * 2;
const BY_ONE_END = 'A guess: this binds such a node, but the code around it could not be followed.';

/**
 * The binding that made the edge of an `auto` pin. Diplomacy runs it far from the module, so it is
 * found by the names of the instances at the edge's two ends, and of the scope around it.
 */
export class BindingWitness implements Witness {
  private readonly edges = new Map<string, Promise<Testimony | undefined>>();
  private readonly makers = new Map<string, Promise<SectionText[]>>();
  /** The classes that the module's instances may be of. */
  private children?: Set<string>;

  constructor(
    private readonly verilog: VerilogModule,
    private readonly moduleName: string,
    private readonly program: ScalaProgram,
    private readonly vals: InstanceVals,
  ) {}

  async testify(item?: Item): Promise<Testimony | undefined> {
    const edge = item?.kind === 'pin' ? EDGE.exec(item.port)?.[0] : undefined;
    if (item?.kind !== 'pin' || edge === undefined) return undefined;
    const { cell } = item;
    return getOrCreate(this.edges, `${cell.name} ${edge}`, () => {
      const others = cell.pins
        .filter(({ port }) => EDGE.exec(port)?.[0] === edge)
        .flatMap((pin) => this.otherEndOf(pin) ?? []);
      // The compiler takes a signal past the nodes that only hand it on, so most pins decide.
      const [[other] = []] = bestBy(
        [...groupBy(others, ({ trail }) => trail).values()],
        ({ length }) => length,
      );
      return this.bindingOf(endOf(cell.name, item.port) as End, other);
    });
  }

  private otherEndOf(pin: Pin): End | undefined {
    const { netlist } = this.verilog;
    if (pin.value?.kind !== 'net') return undefined;
    const { name } = pin.value;
    if (netlist.isPort(name)) {
      const end = endOf('', name);
      return end?.trail.includes(`_${pin.cell.name}_`) ? undefined : end;
    }
    const other = netlist
      .pinsOn(name)
      .find(({ cell, port }) => cell !== pin.cell && EDGE.test(port));
    return other && endOf(other.cell.name, other.port);
  }

  private async bindingOf(own: End, other?: End): Promise<Testimony | undefined> {
    const trails = [own.trail, other?.trail ?? ''];
    const cells = [...this.verilog.netlist.cells.keys()].map((name) => `_${name}_`);
    const [ofOwn, ofOther, ofCells] = await Promise.all(
      [[own.trail], [other?.trail ?? ''], cells.slice(0, MOST_SECTIONS)].map((some) =>
        this.namesIn(some),
      ),
    );
    const classes = classNamesFor(this.moduleName);
    const children = (this.children ??= new Set(
      [...this.verilog.netlist.cells.values()].flatMap(({ module }) => classNamesFor(module)),
    ));
    const spelt = `${this.moduleName} ${trails.join(' ')}`;
    const scored = (
      await this.chainsWith([...ofOwn.keys(), ...ofOther.keys()], classes, spelt)
    ).flatMap((chain) => {
      const worthIn = (names: ReadonlyMap<string, number>, node: readonly string[]): number =>
        Math.max(0, ...node.map((name) => names.get(name) ?? 0));
      const label = lettersIn(spelt, chain.labels);
      const isInScope = label > 0;
      const isInClass = classes.includes(chain.sectionName);
      const isElsewhere = chain.isInModule && !isInClass && !children.has(chain.sectionName);
      const neighbours = chain.nodes.filter(
        (node) => worthIn(ofCells, node) + worthIn(ofOwn, node) + worthIn(ofOther, node) > 0,
      ).length;
      const around =
        (isInScope ? IN_SCOPE + label * PER_LETTER : 0) +
        IN_CLASS * Number(isInClass) +
        IN_OTHER_MODULE * Number(isElsewhere) +
        HAS_NEIGHBOUR * Math.max(0, neighbours - 1);
      return chain.bindings.flatMap((site, at) => {
        const [near, far] = own.isSink ? [at, at + 1] : [at + 1, at];
        const worthAt = (place: number, names: typeof ofOwn, trail = ''): number => {
          const letters = lettersIn(trail, chain.scopes[place]);
          return letters > 0
            ? 1 + (letters * PER_LETTER) / HAS_END
            : worthIn(names, chain.nodes[place]);
        };
        const ends =
          HAS_END * worthAt(near, ofOwn, own.trail) +
          HAS_OTHER_END * worthAt(far, ofOther, other?.trail);
        const score = ends + around;
        return (ends > 0 || isInScope) && (!isElsewhere || score > ENOUGH) ? { site, score } : [];
      });
    });
    const found = bestBy(scored, ({ score }) => score);
    const best = found
      .slice(0, MOST_CHOICES)
      .map(({ site }) => ({ site, role: 'statement', witness: 'names' }) as const);
    if (best.length === 0) return undefined;
    return found[0].score > ENOUGH
      ? { certainty: 'likely', best, related: [] }
      : { certainty: 'guess', best, related: [], doubt: BY_ONE_END };
  }

  /** The instances' names in some trails, and the objects that make such instances. The nearer to the node, the more each is worth. */
  private async namesIn(trails: readonly string[]): Promise<Map<string, number>> {
    const worths = new Map<string, number>();
    for (const trail of trails) {
      const words = trail.split('_').filter((word) => !/^(?:\d*|anon)$/.test(word));
      for (let end = 1; end <= words.length; end++) {
        for (let start = Math.max(0, end - MOST_WORDS_OF_NAME); start < end; start++) {
          const name = words.slice(start, end).join('_');
          if (NO_NAME.test(name)) continue;
          const sections = await getOrCreate(this.makers, name, () =>
            this.vals.sectionsHolding(name),
          );
          const makers = sections.flatMap(({ section }) =>
            section.kind === 'object' ? section.name : [],
          );
          const isWhole = start === 0 || end === words.length;
          for (const own of sections.length > 0 || isWhole ? [name, ...makers] : [])
            worths.set(own, Math.max(worths.get(own) ?? 0, end === words.length ? 1 : 3 / 4));
        }
      }
    }
    return worths;
  }

  private async chainsWith(
    names: readonly string[],
    classes: readonly string[],
    spelt: string,
  ): Promise<BindingChain[]> {
    const { program } = this;
    const sections = await program.sectionsOf((index) => [
      ...names.flatMap((name) => (/^[A-Z]/.test(name) ? index.using(name) : index.holding(name))),
      ...classes.flatMap((name) => index.using(name)),
    ]);
    const scopes = [...new Set(spelt.split(/[ _]/))];
    const countIn = ({ text, section }: SectionText): number => {
      const bound = text
        .split('\n')
        .filter((line) => /:\*?=/.test(line))
        .join(' ');
      const words = new Set(bound.match(/\w+/g));
      const count = names.filter((name) => words.has(name)).length;
      return (
        count &&
        count +
          2 * Number(classes.includes(section.name)) +
          scopes.filter((word) => word.length > 2 && text.includes(`"${word}`)).length
      );
    };
    const likeliest = sections
      .map((one) => ({ ...one, count: countIn(one) }))
      .filter(({ count }) => count > 0)
      .sort((a, b) => b.count - a.count);
    const chains: BindingChain[] = [];
    for (const { original, section } of likeliest.slice(0, MOST_SECTIONS))
      chains.push(...bindingChainsIn(await program.parsed(original, section)));
    return chains;
  }
}

/** The length of the longest of some scopes' names that a text spells. Two letters are in any text. */
function lettersIn(text: string, labels: BindingChain['labels']): number {
  const lengths = labels
    .filter((pieces) => pieces.every((piece) => text.includes(piece)))
    .map((pieces) => pieces.join('').length);
  return Math.max(0, ...lengths.filter((length) => length > 2));
}

function endOf(instance: string, port: string): End | undefined {
  const [edge, path = '', side] = EDGE.exec(port) ?? [];
  return edge === undefined ? undefined : { trail: `_${instance}_${path}_`, isSink: side === 'in' };
}
