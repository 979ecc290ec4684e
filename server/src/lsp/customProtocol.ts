import type { Location, Position, Range } from 'vscode-languageserver';
import type { Fate } from '../queries/fates';
import type { Counts } from '../queries/health';
import type { Completion } from '../queries/signals/completion';
import type { Shown } from '../queries/values/shown';
import type { SignalPath } from '../reports/signalPath';
import type { Check } from '../reports/timing/timingPath';
import type { Choice } from '../workspace';

import type { Relation } from '../queries/generatedStatements';

export type { Choice, Relation, Shown };

/** Metals owns `jar:`. */
export const LIBRARY_SCHEME = 'hdl-locator-library';
/** One module of a generated file. */
export const MODULE_SCHEME = 'hdl-locator-module';
export const DIAGNOSTIC_SOURCE = 'HDL Locator';
/** VS Code hides a larger file from extensions. */
export const LARGEST_VISIBLE_BYTES = 50 * 1024 * 1024;

export interface InitializationOptions {
  /** False keeps git from running. */
  readonly trusted?: boolean;
  /** Sent by our VS Code extension, which has the two schemes above and our commands. */
  readonly extension?: { readonly scalaLanguage: string; readonly choices: readonly Choice[] };
}

export interface OutdatedNote {
  readonly message: string;
  /** The line that the HDL was generated from, where it is known. */
  readonly oldText?: string;
}

/** Said of a definition. An editor also asks for one while the pointer only passes by. */
export interface Notice {
  readonly message: string;
  /** Worth showing once the cursor is here: at the target, or on a locator that has none. */
  readonly at?: Location;
  readonly outdated?: OutdatedNote;
  /** A shell command that fetches the missing source. */
  readonly command?: string;
  /** The user's own statement, where the locator is a library's. */
  readonly ownPlace?: Place;
}

/** Somewhere to jump to, worded for a list. */
export interface Place {
  readonly location: Location;
  /** `Timer.scala:29` */
  readonly label: string;
  readonly text: string;
  /** What it is and how it was reached. */
  readonly description: string;
  /** No other source of its generated line is likelier. */
  readonly isBest?: boolean;
  /** Why it may be the wrong place. */
  readonly doubt?: string;
  /** Set where the statement is gone or rewritten, so that this is only near where it was. */
  readonly outdated?: OutdatedNote;
  /** It is in one of several files that fit, or in a guess. */
  readonly isNamesake?: boolean;
  /** What to remember when the user picks it among namesakes. */
  readonly choice?: Choice;
  /** Places with one key are listed together, under a title. */
  readonly group?: { readonly key: string; readonly title: string };
}

export interface Places {
  /** Best first. */
  readonly places: readonly Place[];
  /** The first is the one to go to without asking. */
  readonly isClear: boolean;
  /** For the user: why there are none, which are left out, or how the first was reached. */
  readonly message?: string;
}

/** The statements of one module that came from a source, those that matter most first. Terse, because there may be 20,000. */
export interface GeneratedGroup {
  readonly uri: string;
  /** For showing. */
  readonly path: string;
  readonly module: string;
  /** One for each of `lines`. */
  readonly relations: Relation[];
  /** The line of the file at which the document starts. */
  readonly firstLine: number;
  readonly lines: [
    line: number,
    indent: number,
    text: string,
    isDeclaration: 0 | 1,
    isDoubtful: 0 | 1,
  ][];
}

export interface DocumentLine {
  readonly uri: string;
  readonly line: number;
}

export interface DocumentLines {
  readonly uri: string;
  readonly first: number;
  readonly last: number;
}

export interface InlineSource {
  /** Empty on a line that has none. */
  readonly comment: Range;
  /** The end of the line's code. */
  readonly after: Position;
  /** Empty where it would only name the class, or repeat the line above. */
  readonly text: string;
}

export interface TextLink {
  readonly start: number;
  readonly end: number;
  readonly target: Places;
}

/** A line of the timing tree. */
export interface TimingStep {
  readonly kind: 'start' | 'logic' | 'stop' | 'end';
  readonly label: string;
  readonly description: string;
  /** Empty, with the reason as its message, where it is not placed. */
  readonly target: Places;
}

export interface TimingEntry {
  readonly check: Check;
  readonly slack: number | null;
  readonly isViolated: boolean;
  readonly paths: number;
  /** In the report. */
  readonly line: number;
  /** From the start to the end. */
  readonly steps: readonly TimingStep[];
}

export interface ReportQuestion {
  readonly report: string;
  readonly netlist?: string;
}

export interface FileStatus extends Counts {
  readonly uri: string;
  /** Written paths that have a diagnostic. */
  readonly problems: number;
  /** For the status bar. */
  readonly summary: {
    readonly state: 'fine' | 'outdated' | 'incomplete';
    readonly text: string;
    readonly detail: string;
  };
  /** For a generated file that has none: its modules, those matched by name, and the way to get locators. */
  readonly withoutLocators?: { modules: number; matched: number; fix: string };
}

export interface Haste {
  /** Answer at once, from the comments and from the modules that another request has linked so far. */
  readonly isQuick?: boolean;
}

/** Where the user is in the open waveform. */
export interface WaveState {
  readonly path: string;
  /** In the waveform's own unit. */
  readonly time: number;
  readonly timeText: string;
  readonly span: string;
  /** What the user should know of the waveform, or of a step that could not be made. */
  readonly message?: string;
}

export interface WaveMove {
  /** As a user types it. */
  readonly time?: string;
  /** `time` is a failed assertion's, which saw the values just before it. */
  readonly isFailure?: boolean;
  readonly instance?: string;
  /** To a rising edge of the instance's clock, or to a change of the signal at `at`. */
  readonly step?: { readonly by: 'cycle' | 'change'; readonly isBack: boolean };
  readonly at?: DocumentPosition;
}

export interface DocumentPosition extends DocumentLine {
  readonly character: number;
}

export interface WhyAnswer {
  readonly asked: Shown;
  readonly time: number;
  /** The time of `inputs`. */
  readonly before: number;
  readonly timeText: string;
  readonly instance: string;
  readonly place?: Place;
  readonly conditions: readonly { holds: boolean; place?: Place; inputs: readonly Shown[] }[];
  readonly inputs: readonly Shown[];
  readonly remark?: string;
}

/** By method: its parameters and its result. */
export interface Requests {
  'hdlLocator/source': [DocumentLine, Places];
  'hdlLocator/generated': [
    DocumentLines & Haste,
    {
      groups: GeneratedGroup[];
      /** The first line is the one to go to without asking. */ isClear: boolean;
      message?: string;
    },
  ];
  'hdlLocator/signal': [
    /** `group` narrows a provisional answer to one of its groups, which is then exact. */
    { name: string; group?: string },
    Places & { suggestions: readonly string[]; unknown?: string; isProvisional?: boolean },
  ];
  'hdlLocator/completeSignal': [{ text: string }, Completion[]];
  'hdlLocator/signalPaths': [DocumentLines, SignalPath[]];
  'hdlLocator/timing': [ReportQuestion, { rows: TimingEntry[]; message?: string }];
  /** One end of a path, as a report names it. */
  'hdlLocator/pathEnd': [ReportQuestion & { name: string }, Places & { hover: string }];
  /** All modules; with `uri` those of a generated file, and with `line` too those of a class. */
  'hdlLocator/modules': [Partial<DocumentLine>, Places];
  'hdlLocator/content': [
    { uri: string },
    { text: string; firstLine: number; parts: readonly string[] },
  ];
  'hdlLocator/health': [object, string];
  'hdlLocator/marks': [{ uri: string } & Haste, { line: number; fate: Fate; note?: string }[]];
  'hdlLocator/inline': [DocumentLines, InlineSource[]];
  'hdlLocator/bestSources': [{ uri: string; lines: number[] }, (Place | null)[]];
  'hdlLocator/links': [{ text: string; folder?: string }, TextLink[]];
  'hdlLocator/openWave': [{ path: string }, WaveState];
  'hdlLocator/closeWave': [object, null];
  'hdlLocator/moveInWave': [WaveMove, WaveState];
  /** `idle` are the lines in branches that are not taken. */
  'hdlLocator/waveLines': [
    DocumentLines,
    { idle: number[]; instance?: string; instances: readonly string[]; message?: string },
  ];
  /** The signals at a cursor: one, or the several that it may mean. */
  'hdlLocator/valuesAt': [DocumentPosition, readonly Shown[]];
  'hdlLocator/why': [{ signal: string; time: number }, WhyAnswer];
  'hdlLocator/reindex': [object, null];
}

export interface ClientNotifications {
  'hdlLocator/choices': { choices: readonly Choice[] };
  'hdlLocator/trusted': object;
}

export interface ServerNotifications {
  /** Earlier answers may be out of date. */
  'hdlLocator/changed': object;
  'hdlLocator/status': FileStatus;
  /** A definition was answered with a doubtful place, or with none. */
  'hdlLocator/notice': Notice;
}
