import { InputError } from '../support/errors';

const UNITS = ['s', 'ms', 'us', 'ns', 'ps', 'fs', 'as', 'zs'];

/** `10ps` is ten to the power of -11 seconds. */
export function exponentOf(timescale: string): number | undefined {
  const [, zeros, unit] = /^1(0{0,2})([a-z]+)$/.exec(timescale) ?? [];
  return UNITS.includes(unit) ? zeros.length - 3 * UNITS.indexOf(unit) : undefined;
}

/** Takes `125` in the waveform's own unit, or `125ns`. A time between two of its steps is the earlier. */
export function parseTime(typed: string, exponent: number): number {
  const [, whole, fraction = '', unit] =
    /^(\d{1,30})(?:\.(\d{1,30}))? *([a-z]*)$/.exec(
      typed.trim().replace(/[µμ]/, 'u').replace(/[,_]/g, ''),
    ) ?? [];
  if (whole === undefined || (unit !== '' && !UNITS.includes(unit)))
    throw new InputError(`"${typed}" is no time; write 125, or with a unit 125ns`);
  const shift = (unit === '' ? 0 : -3 * UNITS.indexOf(unit) - exponent) - fraction.length;
  const [digits, scale] = [BigInt(whole + fraction), 10n ** BigInt(Math.abs(shift))];
  return Number(shift < 0 ? digits / scale : digits * scale);
}

export function describeTime(time: number, exponent: number): string {
  const unit = Math.min(UNITS.length - 1, Math.max(0, Math.ceil(-exponent / 3)));
  return `${BigInt(time) * 10n ** BigInt(Math.max(0, exponent + 3 * unit))} ${UNITS[unit]}`;
}
