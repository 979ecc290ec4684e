export interface FailureTime {
  readonly start: number;
  readonly end: number;
  /** With its unit, where the simulator printed one. */
  readonly time: string;
  readonly scope?: string;
}

const LONGEST_LINE = 2000;
const TIME = String.raw`(\d+(?:\.\d+)?(?: ?[munpf]?s\b)?)`;
/** Verilator's, then that of Icarus and Questa, then that of VCS. */
const FORMS = [
  String.raw`^\[${TIME}\] %(?:Error|Fatal)`,
  String.raw`^[# ]*Time: ${TIME} .*Scope: `,
  String.raw`\bfailed at ${TIME}`,
].map((form) => new RegExp(form, 'd'));

/** When an assertion failed, as a line of a simulator's log has it. */
export function failureTimeIn(whole: string): FailureTime | undefined {
  const line = whole.slice(0, LONGEST_LINE);
  const [match] = FORMS.map((form) => form.exec(line)).filter(Boolean);
  const [start, end] = match?.indices?.[1] ?? [];
  if (!match || start === undefined || end === undefined) return undefined;
  return { start, end, time: match[1], scope: /(?:failed in|Scope:) ([\w$.]+)/.exec(line)?.[1] };
}
