/** A signal as a waveform has it. */
export interface SignalPath {
  /** The top module, which a test bench has under a name of its own. */
  readonly top: string;
  readonly instances: readonly string[];
  readonly name: string;
}

export function spellPath({ top, instances, name }: SignalPath, topScope = top): string {
  return [topScope, ...instances, name].join('.');
}
