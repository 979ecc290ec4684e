import type { Item } from '../../hdl/verilog/netlist';
import { libraryOfFile } from '../../scala/libraries';
import { BundleType } from '../../scala/running/bundleType';
import { bestBy, evenSample, getOrCreate } from '../../support/collections';
import { headsOf } from '../../support/nameHeads';
import { classesIn } from '../classes/classNames';
import { IS_MODULE } from '../classes/classOutline';
import type { VerilogModule } from '../modules/verilogModule';
import type { ScalaProgram } from '../program/scalaProgram';
import { distinct, type Testimony, type Witness } from './testimony';

const MOST_SIBLINGS = 8;
const MOST_WORDS_OF_FIELD = 3;
/** The Bundle of `io` itself is named in the class, so one of another name is not it. */
const FIRST_INNER = 2;
const MOST_CLASSES = 12;
/** Of the ports beside one, those that a class must have too. */
const LEAST_SHARE = 0.75;
const BY_ONE_NAME =
  "A guess: the port's type could not be followed, and this Bundle has a field of its name.";

interface Fitting {
  readonly type: BundleType;
  /** The more the likelier. */
  readonly score: number;
}

/**
 * The field of a port whose type no run shows, as diplomacy's and a generic module's are. The
 * ports `…_a_bits_size` and `…_a_bits_mask` are of the Bundle that has all of those fields.
 */
export class BundleWitness implements Witness {
  private readonly groups = new Map<string, Promise<BundleType[]>>();
  private byHead?: Map<string, string[]>;

  constructor(
    private readonly verilog: VerilogModule,
    private readonly moduleName: string,
    private readonly program: ScalaProgram,
    /** Why the class may not be the module's. */
    private readonly unproven?: string,
  ) {}

  async testify(item?: Item): Promise<Testimony | undefined> {
    if (
      item?.kind !== 'net' ||
      !this.verilog.netlist.isPort(item.name) ||
      /^(?:clock|reset)$/.test(item.name)
    )
      return undefined;
    let partly: Testimony | undefined;
    for (const head of [...headsOf(`_${item.name}`)].reverse().slice(FIRST_INNER, -1)) {
      const rest = `_${item.name}`.slice(head.length);
      const types = await getOrCreate(this.groups, head, () => this.typesOf(head));
      const fields = await this.program.settled(() =>
        types.flatMap((type) => type.fieldsNamed(rest)),
      );
      const best = distinct(
        fields.flatMap(({ site }) =>
          site ? ({ site, role: 'declaration', witness: 'names' } as const) : [],
        ),
      );
      if (best.length === 0) continue;
      if (fields.some((field) => field.rest !== '')) {
        partly ??= { certainty: 'nearest', best, related: [], lacks: `field for ${item.name}` };
        continue;
      }
      const isTelling = this.restsAfter(head).length > 1 || fields[0].outer.length > 0;
      return isTelling && !this.unproven
        ? { certainty: 'likely', best, related: [] }
        : { certainty: 'guess', best, related: [], doubt: this.unproven ?? BY_ONE_NAME };
    }
    return partly;
  }

  /** What follows one start in the names of the ports. */
  private restsAfter(head: string): string[] {
    if (!this.byHead) {
      this.byHead = new Map();
      for (const name of [...this.verilog.netlist.nets.keys()].filter((own) =>
        this.verilog.netlist.isPort(own),
      ))
        for (const start of [...headsOf(`_${name}`)].slice(1))
          getOrCreate(this.byHead, start, (): string[] => []).push(`_${name}`.slice(start.length));
    }
    return this.byHead.get(head) ?? [];
  }

  private async typesOf(head: string): Promise<BundleType[]> {
    const { program } = this;
    const rests = this.restsAfter(head);
    const words = [...new Set(rests.map((rest) => rest.split('_')[1]))];
    if (words.some((word) => /^\d+$/.test(word))) return [];
    const names = [
      ...new Set(rests.flatMap((rest) => [...headsOf(rest)].slice(-MOST_WORDS_OF_FIELD - 1, -1))),
    ].map((name) => name.slice(1));
    const sections = await program.sectionsOf((index) =>
      evenSample(names, 3 * MOST_SIBLINGS).flatMap((name) => index.withField(name)),
    );
    const shareIn = (text: string): number => {
      const own = new Set(
        [...text.matchAll(/\b(?:val|def) +([A-Za-z\d]+)/g)].map(([, name]) => name),
      );
      return words.filter((word) => own.has(word)).length / words.length;
    };
    const likeliest = sections
      .filter(({ section, text }) => section.kind === 'class' && !IS_MODULE.test(text))
      .map((one) => ({ ...one, share: shareIn(one.text) }))
      .filter(({ share }) => share >= LEAST_SHARE / 2)
      .sort((a, b) => b.share - a.share || a.text.length - b.text.length)
      .slice(0, MOST_CLASSES);

    const sample = evenSample(rests, MOST_SIBLINGS);
    const fitting: Fitting[] = [];
    for (const { original, section, text } of likeliest) {
      const [own] = classesIn([await program.parsed(original, section)], section.name);
      if (!own) continue;
      const type = new BundleType(own, program, libraryOfFile(own.unit.file));
      const fields = await program.settled(() =>
        sample.flatMap((rest) => type.fieldsNamed(rest).slice(0, 1)),
      );
      const [reached, whole] = [
        fields.filter(({ site }) => site),
        fields.filter(({ site, rest }) => site && rest === ''),
      ];
      if (reached.length < LEAST_SHARE * sample.length || whole.length < sample.length / 2)
        continue;
      // A generic module is often named after its type. The compiler removes unused fields, but few.
      const isNamed = this.moduleName.split('_').includes(section.name);
      const unused = Math.max(0, (text.match(/\bval\b/g)?.length ?? 0) - words.length);
      fitting.push({ type, score: 2 * whole.length + Number(isNamed) + 1 / (2 + unused) });
    }
    return bestBy(fitting, ({ score }) => score).map(({ type }) => type);
  }
}
