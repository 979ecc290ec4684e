import type { Site } from '../../hdl/site';
import { spend } from '../../support/budget';
import { getOrCreate } from '../../support/collections';
import { positive, type Id, type Logic } from '../logic/logic';
import { mayComputeSame } from '../logic/mayBe';
import { isTest, LIBRARY_CALL, type Reading } from '../names/reading';

const MOST_READINGS = 2000;
const MOST_COMPARED = 64;

/** What a statement's own text has, short of the signals that it names. */
export class OwnText {
  /** Each with the places at which it is written. */
  readonly operations = new Map<Id, Reading[]>();
  /** The same, with their signs. */
  readonly signed = new Set<Id>();
  readonly operators = new Set<string>();
  /** Each with the operations that read it. */
  readonly operands = new Map<Id, Reading[]>();
  readonly tests = new Set<Id>();
  readonly named: Reading[] = [];
  /** Of functions whose bodies are out of sight, outermost first. */
  readonly calls: Reading[] = [];
  readonly tables: NonNullable<Reading['table']>[] = [];
  /** `!x` and `x === 0.U`, which only their sign tells from `x`. */
  private readonly negations = new Map<Id, Reading[]>();
  /** The operations that depend on a loop's turn or on a parameter. */
  private readonly open: Reading[] = [];

  constructor(
    private readonly logic: Logic,
    root: Reading,
  ) {
    const readers = new Map<Reading, Reading | undefined>([[root, undefined]]);
    for (const [reading, reader] of readers) {
      const { id, inner, operator, sources } = reading;
      spend();
      if (sources) {
        this.named.push(reading);
        continue;
      }
      if (operator === LIBRARY_CALL) this.calls.push(reading);
      if (reading.table) this.tables.push(reading.table);
      const known = getOrCreate(this.operands, positive(id), (): Reading[] => []);
      if (reader) known.push(reader);
      if (operator) this.addOperation(reading, operator);
      inner.forEach((operand, at) => {
        if (isTest(operator, at, inner.length)) this.tests.add(positive(operand.id));
        if (readers.size < MOST_READINGS && !readers.has(operand)) readers.set(operand, reading);
      });
    }
  }

  has(id: Id): boolean {
    return this.operations.has(positive(id)) || this.negations.has(id);
  }

  /** The operations that are this one in some turn of a loop, or for some value of a parameter. */
  mayHave(id: Id): Reading[] {
    return this.open.filter((one) => mayComputeSame(this.logic, one.id, id));
  }

  /** Where an expression is written, if that is in one place. */
  placeOf(id: Id): Site | undefined {
    const written = this.operations.get(positive(id)) ?? this.negations.get(id) ?? this.mayHave(id);
    const [first] = written.filter((one) => one.id === id).concat(written);
    return this.has(id) ? first.site : onlyPlaceOf(written);
  }

  /** The one operation that reads a signal. */
  placeReading(id: Id): Site | undefined {
    return onlyPlaceOf(this.operands.get(positive(id)) ?? []);
  }

  private addOperation(reading: Reading, operator: string): void {
    const { id, inner } = reading;
    const { logic } = this;
    this.operators.add(logic.node(id).operator).add(operator);
    this.signed.add(id);
    // A cast or a `!` has the number of what it is applied to.
    if (inner.some((operand) => positive(operand.id) === positive(id))) {
      if (id !== positive(id) && operator !== 'same')
        getOrCreate(this.negations, id, (): Reading[] => []).push(reading);
      return;
    }
    getOrCreate(this.operations, positive(id), (): Reading[] => []).push(reading);
    if (this.open.length < MOST_COMPARED && logic.isOpen(id)) this.open.push(reading);
  }
}

function onlyPlaceOf(readings: readonly Reading[]): Site | undefined {
  const [{ site } = { site: undefined }] = readings;
  return readings.every((one) => one.site?.at === site?.at) ? site : undefined;
}
