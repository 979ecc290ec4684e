import { ClassRun, type ModuleClass } from '../../scala/running/classRun';
import { compareScala, type ScalaComparison } from '../designs/scalaComparison';
import { runClass } from '../designs/scalaDesign';
import type { FileContext } from '../modules/fileContext';
import type { VerilogModule } from '../modules/verilogModule';
import { ClassOutline } from './classOutline';

/** The class that a module comes from, or may come from. */
export interface FoundClass {
  readonly scala: ScalaComparison;
  readonly outline: ClassOutline;
  /** Why it may not be the module's, as a sentence. */
  readonly unproven?: string;
}

/** Runs a class, and sets it against a module's Verilog. */
export async function compareClass(
  moduleClass: ModuleClass | ClassRun,
  verilog: VerilogModule,
  context: FileContext,
): Promise<FoundClass> {
  const { program, originals } = context;
  const run =
    moduleClass instanceof ClassRun
      ? moduleClass
      : await runClass(moduleClass, context, verilog.netlist);
  return {
    scala: await compareScala(run, verilog),
    outline: new ClassOutline(run.moduleClass, program, originals),
  };
}
