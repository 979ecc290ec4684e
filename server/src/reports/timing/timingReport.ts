import type { Span } from '../../locators/parseLine';
import { nextpnrEndIn, NextpnrReader, nextpnrStages } from './nextpnrLayout';
import { StaReader, staStages } from './staLayout';
import type { PathReader, PathSink, Stage, TimingPath } from './timingPath';
import { UnreadViolations } from './unreadViolations';
import { VivadoReader, vivadoStages } from './vivadoLayout';

/** The start or end of a path, where a line of a report names one. */
export function pathEndIn(text: string): (Span & { readonly name: string }) | undefined {
  const name =
    /^(?:\s*(?:Start|End)point: +| {2}(?:Source|Destination): {4,})(\S+)/.exec(text)?.[1] ??
    nextpnrEndIn(text);
  if (name === undefined) return undefined;
  const start = text.indexOf(` ${name}`, text.indexOf(':')) + 1;
  return { name, start, end: start + name.length };
}

/** From the start's output to the end's input. */
export function stagesOf(path: TimingPath): Stage[] {
  return { sta: staStages, vivado: vivadoStages, nextpnr: nextpnrStages }[path.layout](path);
}

/** Reads any known report, or a log that holds some, in the memory of one path. */
export class ReportReader {
  private paths: TimingPath[] = [];
  private readonly readers: PathReader[];
  private readonly unread = new UnreadViolations();
  private current?: PathReader;
  private line = 0;
  private hasPaths = false;
  private excuse?: string;
  private isOfBusSkew = false;

  constructor() {
    const sink: PathSink = {
      emit: (path, verdictLine) => {
        this.hasPaths = true;
        this.paths.push(path);
        this.unread.account(path, verdictLine);
      },
      miss: (line) => this.unread.add(line),
    };
    this.readers = [new StaReader(sink), new VivadoReader(sink), new NextpnrReader(sink)];
  }

  /** Gives the paths that these lines complete. */
  read(lines: readonly string[]): TimingPath[] {
    for (const text of lines) {
      const line = this.line++;
      const { current } = this;
      this.unread.read(text, line);
      if (current?.read(text, line)) continue;
      this.current = this.readers.find((reader) => reader !== current && reader.read(text, line));
      if (!this.hasPaths) this.excuse ??= excuseIn(text);
      this.isOfBusSkew ||= /^\| Command *: report_bus_skew/.test(text);
    }
    return this.paths.splice(0);
  }

  /** `fault` and `unread` complete "The report …". */
  finish(): { paths: TimingPath[]; fault?: string; unread?: string } {
    const [cut] = this.readers.flatMap((reader) => reader.finish() ?? []);
    const read = { paths: this.paths.splice(0), unread: this.unread.describe() };
    if (this.isOfBusSkew)
      return { ...read, fault: 'is of bus skew, and has no timing path; use report_timing' };
    if (cut !== undefined)
      return { ...read, fault: `is cut short, in the path that begins on line ${cut + 1}` };
    if (this.hasPaths) return read;
    const unknown =
      'has no timing path in the layout of OpenSTA, OpenROAD, Vivado, nextpnr, PrimeTime or Design Compiler';
    return { ...read, fault: this.line === 0 ? 'is empty' : (this.excuse ?? unknown) };
  }
}

function excuseIn(text: string): string | undefined {
  if (text.includes('\0')) return 'is a binary file; unpack it first if it is compressed';
  if (/^No (?:constrained )?paths/.test(text.trim()))
    return 'says that the tool found no paths; is there a clock constraint?';
  if (/^(?:max|min)_delay\/(?:setup|hold) group |^Startpoint +Endpoint +Slack/.test(text))
    return 'lists only the ends of its paths; use report_checks without -format, or with -format full';
  if (/^\| Tool Version *: Vivado/.test(text))
    return "is Vivado's, but has no path; use report_timing, or report_timing_summary with -max_paths";
  return undefined;
}
