import type { GeneratedFile } from '../../index/generatedFile';
import type { Module } from '../../index/locatorTable';
import type { KeptValues } from '../../support/keptValues';
import { stampOf, statOf } from '../../support/paths';
import type { FileContext, LinkHost } from '../modules/fileContext';
import type { DefinitionIndex } from '../program/definitionIndex';
import type { Original } from '../program/originals';
import type { Address, Question, Worked } from './errand';
import { fingerprintOf, hashOfText } from './fingerprint';

const MOST_OPEN_SHELVES = 32;
/** Each rebuild adds its modules, and the earliest make way. */
const MOST_MODULES = 4000;

/** The answers to one question, by the fingerprints of the modules that it was put to. */
interface Shelf {
  readonly answers: Map<string, unknown>;
  isChanged: boolean;
}

/**
 * What was learnt by linking a module, for equal modules and for later processes. It is kept under
 * the contents of all Scala files, so an edit to any of them has the modules linked again.
 */
export class KeptLinks {
  /** The most recent last. */
  private readonly shelves = new Map<string, Shelf>();

  constructor(
    private readonly host: LinkHost,
    private readonly definitions: DefinitionIndex,
    private readonly values: KeptValues,
    private readonly contextOf: (file: GeneratedFile) => Promise<FileContext>,
  ) {}

  /** `work` is not called if the answer is known, or another thread finds it. */
  async answer<T>(
    question: Question,
    context: FileContext,
    module: Module,
    work: () => Promise<Worked<T>>,
  ): Promise<T> {
    const address = await this.addressOf(question, context, module);
    if (!address) return (await work()).answer;
    const { key, fingerprint } = address;
    const known = this.shelfOf(key).answers.get(fingerprint);
    if (known !== undefined) return known as T;
    const [path, ...firrtlPaths] = [context.file, ...context.firrtl].map((file) => file.path);
    const helped = await this.host.linkElsewhere({ question, address, path, firrtlPaths, module });
    const { answer, isLasting } = (helped as Worked<T> | undefined) ?? (await work());
    if (
      isLasting &&
      context === (await this.contextOf(context.file)) &&
      this.isOfToday(context) &&
      fingerprint === (await fingerprintOf(context, module, this.host))
    ) {
      const shelf = this.shelfOf(key);
      shelf.answers.set(fingerprint, answer);
      shelf.isChanged = true;
    }
    return answer;
  }

  async addressOf(
    question: Question,
    context: FileContext,
    module: Module,
  ): Promise<Address | undefined> {
    const fingerprint = await fingerprintOf(context, module, this.host);
    if (fingerprint === undefined) return undefined;
    return {
      key: `links ${this.definitions.digestOf(context.area.trees)} ${JSON.stringify(question)}`,
      fingerprint,
    };
  }

  has({ key, fingerprint }: Address): boolean {
    return this.shelfOf(key).answers.has(fingerprint);
  }

  /** Writes what is new, together with what other processes have written meanwhile. */
  flush(): void {
    for (const [key, shelf] of this.shelves) {
      if (!shelf.isChanged) continue;
      const all = new Map([...this.read(key), ...shelf.answers]);
      this.values.write(key, JSON.stringify([...all].slice(-MOST_MODULES)));
      shelf.isChanged = false;
    }
  }

  /** A file may have changed between its hash and its use. */
  private isOfToday({ changes, originals, file, firrtl }: FileContext): boolean {
    const { definitions } = this;
    const isAsHashed = ({ source: { path, saved } }: Original): boolean => {
      const hash = definitions.hashOf(path);
      return hash === undefined || (saved !== undefined && hash === hashOfText(saved));
    };
    return (
      changes === definitions.changes &&
      originals.allRead.every(isAsHashed) &&
      [file, ...firrtl].every((one) =>
        one.edits ? !one.edits.editedLineCount : one.stamp === stampOf(statOf(one.path)),
      )
    );
  }

  private shelfOf(key: string): Shelf {
    const shelf = this.shelves.get(key) ?? { answers: new Map(this.read(key)), isChanged: false };
    this.shelves.delete(key);
    if (this.shelves.size >= MOST_OPEN_SHELVES) {
      this.flush();
      this.shelves.delete(this.shelves.keys().next().value as string);
    }
    this.shelves.set(key, shelf);
    return shelf;
  }

  private read(key: string): [string, unknown][] {
    return JSON.parse(this.values.read(key) ?? '[]') as [string, unknown][];
  }
}
