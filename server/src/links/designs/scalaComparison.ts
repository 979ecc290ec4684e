import { holds, siteKey, type Site } from '../../hdl/site';
import type { LineRange } from '../../hdl/lines';
import type { Write } from '../../hdl/verilog/netlist';
import type { ClassRun } from '../../scala/running/classRun';
import type { Field } from '../../scala/running/fields';
import { keptFor } from '../../support/collections';
import { relatedAs, type Answer } from '../lines/answer';
import type { Comparison } from '../lines/ruleContext';
import type { VerilogModule } from '../modules/verilogModule';
import { beforeAxiRenaming } from '../names/axiNames';
import type { Owner } from '../names/owners';
import { isDeclarationAt, Statements, type Statement } from '../names/statements';
import { Wiring } from '../names/wiring';
import { withEffectsAtTheirCalls } from './helperCalls';

/** All cases of a `switch` stand at one site, and there may be thousands. */
const MOST_AT_ONE_SITE = 64;

/** How Chisel spells the operators that the compiler seldom rewrites. */
const SPELLINGS = new Map(
  Object.entries({
    and: /^&/,
    or: /^\|/,
    '^': /^\^/,
    '+': /^\+(?![+:])/,
    '-': /^-(?!>)/,
    '*': /^\*/,
    '==': /^==/,
    '!=': /^=\//,
    '<<': /^<</,
    '>>': /^>>/,
  }),
);

/** The modules of one class share its run, to which a later look at a port's type may add parts. */
const designOf = keptFor((run: ClassRun) => {
  const design = { ...withEffectsAtTheirCalls(run.design), parts: [...run.design.parts] };
  return { design, statements: new Statements(design) };
});

/** A class's run, set against a module's Verilog. */
export class ScalaComparison implements Comparison {
  readonly wiring: Wiring;
  readonly statements: Statements;

  constructor(
    readonly run: ClassRun,
    verilog: VerilogModule,
  ) {
    const { comments } = verilog;
    const { design, statements } = designOf(run);
    this.statements = statements;
    this.wiring = new Wiring(design, verilog, (ranges) => {
      let named: Site[] | undefined;
      return (site) =>
        (named ??= ranges.flatMap((lines) => comments.sitesOn(lines))).some((one) =>
          holds(site, one),
        );
    });
  }

  commented(lines: LineRange): Statement[] {
    const all = this.wiring.verilog.comments.sitesOn(lines).flatMap((site) =>
      this.statements
        .at(site)
        .slice(0, MOST_AT_ONE_SITE)
        .filter((one) => !isDeclarationAt(one, site) && !(one.kind === 'effect' && one.isInHelper)),
    );
    return [...new Set(all)];
  }

  namesUnknownCode(lines: LineRange): boolean {
    const { comments } = this.wiring.verilog;
    const isUnknown = (site: Site): boolean =>
      comments.originals.isUsers(site) &&
      this.statements.at(site).length === 0 &&
      siteKey(site) !== siteKey(this.run.site);
    return comments.sitesOn(lines).some(isUnknown);
  }

  operatorOf(write: Write): Site | undefined {
    const { comments } = this.wiring.verilog;
    const { originals } = comments;
    const { value } = write;
    const isBinary = value.kind === 'operation' && value.operands.length === 2;
    const spelling = isBinary ? SPELLINGS.get(value.operator) : undefined;
    if (!spelling) return undefined;
    const entries = comments.sitesOn(write).flatMap((site) => {
      const text = originals.at(site.path)?.text;
      return text ? { site, text } : [];
    });
    // An entry whose source is absent may be the operator's.
    if (entries.length < comments.on(write).length) return undefined;
    const fitting = entries.filter(({ site, text }) =>
      spelling.test(text.text.slice(site.at, site.at + 2)),
    );
    const lines = new Set(
      fitting.map(({ site, text }) => `${text.positionAt(site.at).line} ${site.path}`),
    );
    return lines.size === 1 && originals.isUsers(fitting[0].site) ? fitting[0].site : undefined;
  }

  port(owners: readonly Owner[], name: string): Answer | undefined {
    const fieldsOf = ({ part, rest }: Owner): Field[] =>
      this.run
        .fieldsNamed(part, rest)
        .map((field) => ({ ...field, site: field.site ?? part.site }));
    const isWhole = ({ rest }: Field): boolean => rest === '';
    const asSpelt = owners.flatMap(fieldsOf);
    const fields = asSpelt.some(isWhole)
      ? asSpelt
      : [...asSpelt, ...beforeAxiRenaming(owners).flatMap(fieldsOf).filter(isWhole)];
    const shortest = Math.min(...fields.map(({ rest }) => rest.length));
    const best = fields.flatMap(({ rest, site }) =>
      rest.length === shortest && site ? [site] : [],
    );
    if (best.length === 0) return undefined;
    const outer = fields.flatMap((field) =>
      field.rest.length === shortest ? field.outer.toReversed() : [],
    );
    const lacks = shortest > 0 ? `field for ${name}` : undefined;
    return { best, role: 'declaration', related: relatedAs('declaration', outer), lacks };
  }
}

export async function compareScala(
  run: ClassRun,
  verilog: VerilogModule,
): Promise<ScalaComparison> {
  const scala = new ScalaComparison(run, verilog);
  await scala.wiring.names.learn();
  return scala;
}
