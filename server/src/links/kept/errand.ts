import type { Site } from '../../hdl/site';
import type { Module } from '../../index/locatorTable';

/** What is asked of a module: its class, or its links into a section of the text with that hash. */
export type Question =
  | { readonly kind: 'class' }
  | { readonly kind: 'reverse'; readonly section: Site; readonly textHash: string };

/** Where an answer is kept. Equal addresses have equal answers. */
export interface Address {
  /** The question, and the contents of all Scala files. */
  readonly key: string;
  readonly fingerprint: string;
}

/** Plain data, and whether the same input would give the same again. */
export interface Worked<T> {
  readonly answer: T;
  readonly isLasting: boolean;
}

/** A question for another thread, which answers only if it arrives at the same address. */
export interface Errand {
  readonly question: Question;
  readonly address: Address;
  readonly path: string;
  readonly firrtlPaths: readonly string[];
  readonly module: Module;
}
