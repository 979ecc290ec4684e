import { basename } from 'node:path';
import type { GeneratedFile } from '../../index/generatedFile';
import { InputError } from '../../support/errors';
import { stampOf, statOf } from '../../support/paths';
import type { Disagreement } from '../../values/buildCheck';
import type { Progress } from '../../waves/fileBytes';
import { openWave } from '../../waves/openWave';
import { describeTime, parseTime } from '../../waves/time';
import type { Wave } from '../../waves/wave';
import type { Workspace } from '../../workspace';
import { findDesign, otherBuild, type Design } from './design';

/** A waveform, with the design that it recorded. */
export class Recording {
  private found?: { files: readonly GeneratedFile[]; design: Promise<Design | string> };

  private constructor(
    readonly workspace: Workspace,
    readonly path: string,
    readonly wave: Wave,
    private readonly stamp: string,
  ) {}

  static async open(workspace: Workspace, path: string, progress?: Progress): Promise<Recording> {
    const stamp = stampOf(statOf(path));
    return new Recording(workspace, path, await openWave(path, progress), stamp);
  }

  /** Values are read from the file when they are asked for, so another file would give wrong ones. */
  get isRewritten(): boolean {
    return stampOf(statOf(this.path)) !== this.stamp;
  }

  get faultNote(): string | undefined {
    const { fault, end } = this.wave;
    return fault && `${basename(this.path)} ${fault}. It was read up to ${this.describe(end)}.`;
  }

  /** Or else why only recorded signals can be shown. */
  design(): Promise<Design | string> {
    const files = this.workspace.index.files().filter(({ language }) => language === 'firrtl');
    const known = this.found?.files;
    if (
      !this.found ||
      known?.length !== files.length ||
      files.some((file, at) => file !== known[at])
    )
      this.found = { files, design: findDesign(files, this.wave, this.path) };
    return this.found.design;
  }

  /** The first check was of a sample, so any question may still show that the build is another. */
  reject({ file }: Design, disagreement: Disagreement): string {
    const note = otherBuild(file, this.wave, disagreement);
    if (this.found) this.found.design = Promise.resolve(note);
    return note;
  }

  timeOf(typed: string): number {
    const { start, end, exponent } = this.wave;
    const time = parseTime(typed, exponent);
    if (time < start || time > end)
      throw new InputError(
        `${basename(this.path)} has no time ${typed}; it runs from ${this.describe(start)} to ${this.describe(end)}`,
      );
    return time;
  }

  describe(time: number): string {
    return describeTime(time, this.wave.exponent);
  }
}
