import { bannerIn } from '../hdl/generators';
import { DeclaredNames } from '../hdl/skimming/declaredNames';
import { InstanceLines } from '../hdl/skimming/instanceLines';
import {
  closesModule,
  followsModule,
  headOf,
  mayBoundModule,
  mayNameInstance,
  openedModule,
} from '../hdl/skimming/moduleLines';
import { HINT_BITS, nameHint } from '../hdl/skimming/nameHints';
import { Byte, skipBlanks } from '../locators/bytes';
import { Field, reusableEntries, type Entries } from '../locators/entries';
import type { Language } from '../locators/fileKinds';
import { scanCode, scanTail } from '../locators/scanLine';
import { InputError } from '../support/errors';
import { formatNumber } from '../support/wording';
import { CHUNK_BYTES, chunksOf, type ByteSource, type Chunk } from './byteSource';
import { IntList } from './intList';
import { MOST_LOCATORS } from './limits';
import { ModuleField, OFFSET_UNIT, type PackedTable } from './locatorTable';
import { packTable } from './packTable';
import { PositionSet, Slot } from './positionSet';
import { TailCache } from './tailCache';

const CHECKPOINT_BYTES = 8192;
/** Room for a licence above the generator's banner. */
const HEAD_BYTES = 2048;
const BINARY_SNIFF_BYTES = 4096;
const MOST_KEPT_USES = 1 << 20;

/** Turns a file's bytes into its table. One builder serves many files, to reuse its buffers. */
class TableBuilder {
  readonly positions = new PositionSet();
  /** Pairs of a position and the generated line that holds it. */
  readonly uses = new IntList();
  readonly modules = new IntList();
  readonly checkpoints = new IntList();
  private readonly declared = new DeclaredNames();
  moduleNames: string[] = [];
  instances = new InstanceLines();
  private readonly buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  private readonly tails = new TailCache();
  private line = 0;
  private listsNames = false;
  /** Of the chunk before, whose bytes are gone. */
  private lastLine = '';

  build(source: ByteSource, language: Language, listsNames: boolean): PackedTable {
    this.listsNames = listsNames;
    this.positions.clear();
    this.uses.length = this.modules.length = this.checkpoints.length = this.line = 0;
    this.moduleNames = [];
    this.instances = new InstanceLines();
    this.lastLine = '';
    this.declared.start(language);
    const entries = reusableEntries(language);
    let banner: string | undefined;
    let isBinary: boolean | undefined;
    let size = 0;
    for (const chunk of chunksOf(source, this.buffer)) {
      const { bytes, start, end } = chunk;
      isBinary ??= bytes.subarray(start, Math.min(end, BINARY_SNIFF_BYTES)).includes(Byte.Nul);
      banner ??= bannerIn(bytes.toString('latin1', start, Math.min(end, start + HEAD_BYTES)));
      this.scan(chunk, entries);
      size = chunk.offset + end;
      if (this.uses.length / 2 > MOST_LOCATORS) {
        throw new InputError(`it holds more than ${formatNumber(MOST_LOCATORS)} locators`);
      }
    }
    if (isBinary && this.uses.length === 0) throw new InputError('it is a binary file');
    this.addCheckpoint(size);
    this.closeModule(this.line - 1);
    // The last newline is the reader's own.
    return packTable(this, entries.pathTable.paths, {
      banner: banner ?? '',
      instances: this.instances.packed,
      lineCount: this.line,
      byteLength: size - 1,
      names: listsNames ? this.declared.packed : undefined,
    });
  }

  private scan({ bytes, start, end, offset }: Chunk, entries: Entries): void {
    this.tails.clear();
    let nextCheckpoint = start;
    let previous = -1;
    let wasPin = this.lastLine.startsWith('.');
    for (let at = start; at < end; at++, this.line++) {
      if (at >= nextCheckpoint) {
        this.addCheckpoint(offset + at);
        nextCheckpoint = at + CHECKPOINT_BYTES;
      }
      const code = skipBlanks(bytes, at);
      const isPin = bytes[code] === Byte.Dot;
      if (isPin && !wasPin)
        this.notePin(previous < 0 ? this.lastLine : headOf(bytes, previous, at));
      wasPin = isPin;
      previous = code;
      const tail = (at = scanCode(bytes, code, entries));
      if (bytes[at] !== Byte.Newline || entries.count > 0)
        at = this.addTail(bytes, code, at, entries);
      if (mayBoundModule(bytes, code)) this.noteModule(bytes, code, at, entries.language);
      if (this.listsNames && !isPin) this.declared.read(bytes, code, tail);
    }
    this.lastLine = headOf(bytes, Math.max(start, previous), end);
  }

  private notePin(lineBefore: string): void {
    this.instances.beforePin(lineBefore, this.moduleNames.at(-1));
  }

  /** Returns the index of the line's newline. */
  private addTail(bytes: Uint8Array, code: number, tail: number, entries: Entries): number {
    const { tails, uses } = this;
    const isCacheable = entries.count === 0 && tail > code;
    if (isCacheable && tails.find(entries.words, tail - 1)) {
      for (let at = tails.firstUse; at < tails.endUse; at += 2)
        uses.pushPair(uses.values[at], this.line);
      return tail + tails.length - 2;
    }
    const firstUse = uses.length;
    const newline = scanTail(bytes, tail, entries);
    this.addUses(bytes, code, entries);
    if (isCacheable) tails.remember(tail - 1, newline, firstUse, uses.length);
    return newline;
  }

  private addUses(bytes: Uint8Array, code: number, { fields, count }: Entries): void {
    const { positions, uses, line } = this;
    let hint = -1;
    for (let at = 0; at < count * Field.Count; at += Field.Count) {
      const position = positions.add(
        fields[at + Field.Path],
        fields[at + Field.Line],
        fields[at + Field.Column],
      );
      const records = positions.records.values;
      const record = position * Slot.Count;
      // A position repeated on a line counts once.
      if (records[record + Slot.LastUse] === line) continue;
      if (records[record + Slot.LastUse] < 0) {
        if (hint < 0) hint = nameHint(bytes, code);
        records[record + Slot.StyleAndHint] = (fields[at + Field.Style] << HINT_BITS) | hint;
      }
      records[record + Slot.LastUse] = line;
      uses.pushPair(position, line);
    }
  }

  private noteModule(bytes: Uint8Array, code: number, end: number, language: Language): void {
    if (closesModule(bytes, code)) return this.closeModule(this.line);
    if (mayNameInstance(bytes, code))
      return this.instances.keyword(headOf(bytes, code, end), this.moduleNames.at(-1));
    if (followsModule(bytes, code, end, language)) return this.closeModule(this.line - 1);
    const name = openedModule(bytes, code, end, language);
    if (name === undefined) return;
    this.closeModule(this.line - 1);
    this.moduleNames.push(name);
    this.declared.startModule();
    this.modules.pushPair(this.line, -1);
  }

  private closeModule(lastLine: number): void {
    const { values, length } = this.modules;
    const at = length - ModuleField.Count + ModuleField.LastLine;
    if (length > 0 && values[at] < 0) values[at] = lastLine;
  }

  private addCheckpoint(offset: number): void {
    this.checkpoints.push(this.line);
    this.checkpoints.push(Math.floor(offset / OFFSET_UNIT));
    this.checkpoints.push(offset % OFFSET_UNIT);
  }
}

let builder: TableBuilder | undefined;

export function buildTable(
  source: ByteSource,
  language: Language,
  listsNames = false,
): PackedTable {
  builder ??= new TableBuilder();
  try {
    return builder.build(source, language, listsNames);
  } finally {
    if (builder.uses.length > MOST_KEPT_USES) builder = undefined;
  }
}
