import type { Instance } from './syntax';

/** An instance, and the name of the module that holds it or that it is bound into. */
export interface HeldInstance extends Instance {
  readonly parent: string;
}

const NAME = String.raw`\\?([^\s()#]+)`;
const VERILOG_HEAD = new RegExp(
  String.raw`^(?:${NAME} +(?:# *\(.*\) *)?|\)+ *)${NAME} *\(\s*(?://|$)`,
);
const PARAMETERS = new RegExp(String.raw`^${NAME} *#`);
const BIND = new RegExp(String.raw`^bind +${NAME} +${NAME} +${NAME} *\(`);
const FIRRTL_INSTANCE = /^inst(?:choice)? `?([\w$]+)`? of `?([\w$]+)/;

/**
 * Collects a file's instances from the few lines that a scan can afford to look at: in Verilog,
 * those that a `.pin` follows, which is how generators write them.
 */
export class InstanceLines {
  /** One line for each: parent, module and name. A string is the cheapest to send between threads. */
  packed = '';
  private parametrised = '';

  beforePin(code: string, parent: string | undefined): void {
    const [, module = this.parametrised, name] = VERILOG_HEAD.exec(code) ?? [];
    this.parametrised = name ? '' : (PARAMETERS.exec(code)?.[1] ?? this.parametrised);
    if (name && module && module !== 'module') this.add(parent, module, name);
  }

  /** For a line that starts with `bind` or `inst`. */
  keyword(code: string, parent: string | undefined): void {
    const [, host, bound, boundName] = BIND.exec(code) ?? [];
    const [, name, module] = FIRRTL_INSTANCE.exec(code) ?? [];
    if (host) this.add(host, bound, boundName);
    else if (name) this.add(parent, module, name);
  }

  private add(parent: string | undefined, module: string, name: string): void {
    if (parent !== undefined) this.packed += `${parent} ${module} ${name}\n`;
  }
}

export function unpackInstances(packed: string): HeldInstance[] {
  return packed
    .split('\n')
    .slice(0, -1)
    .map((line) => {
      const [parent, module, name] = line.split(' ');
      return { parent, module, name };
    });
}
