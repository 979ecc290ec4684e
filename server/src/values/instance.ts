import { widthOf } from '../hdl/firrtl/operationTypes';
import type { Declaration, Type } from '../hdl/firrtl/tree';
import { getOrCreate } from '../support/collections';
import type { Variable, WaveScope } from '../waves/wave';
import { flatNameOf, follow, isNamed, type Circuit, type ModuleModel, type Path } from './circuit';

const MOST_INSTANCES = 100_000;
const DEEPEST = 128;

/** One number of one instance. */
export interface Cell extends Path {
  readonly instance: Instance;
}

/** A module of the `.fir` at one place in the design, with what the waveform has of it. */
export class Instance {
  private readonly children = new Map<string, Instance | undefined>();
  private readonly variables = new Map<string, Variable | undefined>();

  constructor(
    private readonly circuit: Circuit,
    readonly model: ModuleModel,
    /** As the waveform has it, or would. */
    readonly path: string,
    readonly scope?: WaveScope,
    /** The names of one that was inlined are in its parent's scope, and start with this. */
    readonly prefix = '',
    readonly parent?: { readonly instance: Instance; readonly name: string },
  ) {}

  child(name: string): Instance | undefined {
    return getOrCreate(this.children, name, () => {
      const declaration = this.model.declarations.get(name);
      const model =
        declaration?.kind === 'instance' ? this.circuit.get(declaration.module) : undefined;
      const own = this.renamings(name).flatMap(
        (one) => this.scope?.children.get(this.prefix + one) ?? [],
      )[0];
      // A name of the parent's own must not be taken for one of an instance that is gone.
      const mayBeInlined = ![...this.model.declarations.keys()].some((other) =>
        other.startsWith(`${name}_`),
      );
      const [scope, prefix] = own
        ? [own, '']
        : [mayBeInlined ? this.scope : undefined, `${this.prefix}${name}_`];
      return (
        model &&
        new Instance(this.circuit, model, own?.path ?? `${this.path}.${name}`, scope, prefix, {
          instance: this,
          name,
        })
      );
    });
  }

  /** It and all below it, the higher first. */
  all(): Instance[] {
    const found: Instance[] = [this];
    for (const instance of found) {
      if (found.length > MOST_INSTANCES || instance.path.split('.').length > DEEPEST) break;
      for (const { name, kind } of instance.model.declarations.values())
        if (kind === 'instance') found.push(...[instance.child(name) ?? []].flat());
    }
    return found;
  }

  /** Only where the name can be no other signal's, and no bit was dropped. */
  variableOf(path: Path): Variable | undefined {
    const flatName = flatNameOf(path);
    if (!isNamed(path) || this.model.flattenedTo(flatName).length !== 1) return undefined;
    return getOrCreate(this.variables, flatName, () => {
      const [variable] = this.renamings(flatName).flatMap(
        (one) => this.scope?.variables.get(this.prefix + one) ?? [],
      );
      return variable?.width === widthOf(typeOfCell({ ...path, instance: this }))
        ? variable
        : undefined;
    });
  }

  /** Compilers rename what is a keyword of Verilog. */
  private renamings(name: string): string[] {
    const others = KEYWORDS.test(name) ? [`${name}_0`, `${name}_`] : [];
    return [
      name,
      ...others.filter(
        (other) =>
          this.model.flattenedTo(other).length === 0 && !this.model.declarations.has(other),
      ),
    ];
  }
}

/** Those that are likely names in a design. */
const KEYWORDS =
  /^(?:always|and|assign|before|begin|bit|buf|byte|case|cell|config|const|context|cover|default|design|disable|dist|edge|end|event|expect|final|force|fork|global|initial|inout|input|inside|instance|int|integer|join|large|let|local|logic|medium|module|or|output|packed|priority|program|property|pure|rand|real|ref|reg|release|repeat|sequence|signed|small|soft|solve|static|string|strong|table|tagged|task|time|tri|union|unique|unsigned|use|wait|weak|wire|within|xor)$/;

/** An instance's port belongs to the instance. */
export function cellOf(instance: Instance, { name, steps }: Path): Cell {
  const child =
    typeof steps[0] === 'string' && instance.model.declarations.get(name)?.kind === 'instance'
      ? instance.child(name)
      : undefined;
  return child
    ? { instance: child, name: steps[0] as string, steps: steps.slice(1) }
    : { instance, name, steps };
}

export function typeOfCell({ instance, name, steps }: Cell): Type {
  return follow(instance.model.typeOfName(name), steps).type;
}

export function declarationOf({ instance, name }: Cell): Declaration | undefined {
  return instance.model.declarations.get(name);
}

/** As a waveform viewer names it. */
export function signalOf(cell: Cell): string {
  const { scope, prefix, path } = cell.instance;
  return scope && cell.instance.variableOf(cell)
    ? `${scope.path}.${prefix}${flatNameOf(cell)}`
    : `${path}.${flatNameOf(cell)}`;
}

export function keyOf({ instance, name, steps }: Cell): string {
  return `${instance.path} ${name} ${steps.join(' ')}`;
}
