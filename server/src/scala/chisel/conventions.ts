import type { Conventions } from '../../hdl/conventions';
import { isTemporary } from '../../hdl/generators';

const PROBE = /_probe(?:_\d+)?$/;
/** `_sum_T` is `alu__sum_T` once `alu` is inlined. */
const INLINED_TEMPORARY = /(?<=[^_])__(?=[A-Za-z]\w{0,200}_(?:T|WIRE)(?:_|$))/;
const MEMORY_PIN = /^(R|W|RW)\d+_/;

export const CHISEL_CONVENTIONS: Conventions = {
  isTemporary: (name) => isTemporary(name) || /^casez_tmp(?:_\d+)?$/.test(name),
  shadowOf: () => undefined,
  isProbe: (name) => PROBE.test(name),
  lineIn: () => undefined,
  // Chisel 6 puts `view__` before what a connect to a `FlatIO` makes.
  withoutPrefix: (name) => name.replace(/^_?(?:view__)?/, '').replace(INLINED_TEMPORARY, '_'),

  accessOfPin(port) {
    const [prefix, kind] = MEMORY_PIN.exec(port) ?? [];
    if (prefix === undefined) return undefined;
    if (kind === 'R' || (kind === 'RW' && port.endsWith('rdata'))) return { kind: 'read', prefix };
    return { kind: kind === 'W' || /_w/.test(port) ? 'write' : 'any', prefix };
  },

  // The Scala compiler gives each access wires of one prefix: `ram_MPORT_addr`.
  wiresOfAccess(name) {
    const port = name.replace(/_(?:addr|data|en|mask)(?:_pipe_\d+)?$/, '');
    const inputs = ['addr', 'addr_pipe_0', 'data', 'en'].map((pin) => `${port}_${pin}`);
    return { inputs, mask: `${port}_mask` };
  },

  isFrameworks: (name) => /(?:^|_)auto_/.test(name),
  isFrameworksCell: (name) => /^monitor(?:_\d+)?$/.test(name),
  hasExactLocators: false,
  keepsStatements: false,
  hasLoosePorts: false,
};
