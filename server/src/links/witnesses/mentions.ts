import { pointAt, type Site } from '../../hdl/site';
import { isTemporary } from '../../hdl/generators';
import { isScala } from '../../locators/fileKinds';
import { bestBy } from '../../support/collections';
import { CommentRoles } from '../modules/commentRoles';
import type { VerilogModule } from '../modules/verilogModule';
import type { Statements } from '../names/statements';
import { statementsAround } from '../program/plainIndex';
import type { ScalaProgram } from '../program/scalaProgram';
import type { Witness, WitnessedLink } from './testimony';

/** The other statements that the comment of a line which drives a signal names. */
export function mentionsWitness(
  { comments, conventions }: VerilogModule,
  program: ScalaProgram,
  statements?: Statements,
): Witness {
  const { file, originals } = comments;

  /** A `val` or a `when` that no run has reached only feeds the line. */
  const isOperand = async (site: Site): Promise<boolean> => {
    const isUnreached = statements?.at(site).length === 0;
    const [around] = isUnreached ? await statementsAround(program, site) : [];
    return around !== undefined && around.statement.kind !== 'connect';
  };

  return {
    async testify(item) {
      if (item?.kind !== 'write' && item?.kind !== 'pin') return undefined;
      // A framework's pins have the comment of their wires.
      if (item.kind === 'pin' && conventions.isFrameworks(item.port)) return undefined;
      const entries = comments
        .writtenOn(item)
        .filter(
          ({ locator }) => isScala(locator.path) && !originals.namesLibrary(file, locator.path),
        );
      if (entries.length === 0) return undefined;
      const roles = new CommentRoles(file, entries[0].line, item, originals, statements);
      const isExpression = item.kind === 'write' && isTemporary(item.target);
      const named: { link: WitnessedLink; isBystander: boolean }[] = [];
      for (const written of entries) {
        const { role, isBystander = false } = roles.of(written.locator);
        if (role !== 'statement') continue;
        const site = originals.siteOf(file, written.locator) ?? pointAt('', 0);
        named.push({
          link: { site, role, witness: 'comment', written },
          isBystander: isBystander || (!isExpression && (await isOperand(site))),
        });
      }
      const likeliest = bestBy(named, ({ isBystander }) => Number(!isBystander));
      if (likeliest.length === 0) return undefined;
      const certainty = likeliest[0].isBystander ? 'nearest' : 'likely';
      return { certainty, best: likeliest.map(({ link }) => link), related: [], isPartial: true };
    },
  };
}
