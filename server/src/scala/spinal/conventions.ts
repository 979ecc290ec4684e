import type { Conventions } from '../../hdl/conventions';

export const SPINAL_CONVENTIONS: Conventions = {
  // An enum's value is spelt out in `state_string`.
  shadowOf: (name) => /^(.+)_string$/.exec(name)?.[1],
  isHandshake: (name) => /_(?:fire|isStall|isFree)$/.test(name),
  // A state is called `fsm_enumDef_idle`, or `fsm_idle`.
  constantOf: (rest) => rest.replace(/^_(?:enumDef_(?:\d+_)?)?/, '_state_'),
  withoutPrefix: (name) => name.replace(/^_/, ''),
  accessOfPin: () => undefined,
  wiresOfAccess: (name) => ({ inputs: [name] }),
  isFrameworks: () => false,
  hasExactLocators: true,
};
