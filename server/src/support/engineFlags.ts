import { setFlagsFromString } from 'node:v8';

/** About 100 MB of Verilog. */
const MANY_LOCATORS = 1_500_000;
const MANY_LINKED_LINES = 4000;
const TIGHT_PERCENT = 40;

let isTight = false;

/**
 * Left to itself, V8 lets garbage grow to three times what is in use. Collecting sooner halves the
 * memory of a whole SoC, but doubles the p99 of requests with long answers, so a small design is spared.
 */
export function fitHeapGrowthTo({ locators = 0, linkedLines = 0 }): void {
  if (isTight || (locators < MANY_LOCATORS && linkedLines < MANY_LINKED_LINES)) return;
  isTight = true;
  setFlagsFromString(`--heap-growing-percent=${TIGHT_PERCENT}`);
}

/** Later versions lack the flag, and would say so on the standard error. */
const HAS_INTERRUPT_BUDGET = /^11\.[0-3]\./.test(process.versions.v8);
const PATIENT_BUDGET = 600_000;

let isPatient = false;

/**
 * Linking spreads its time over a thousand functions. Node 20 optimises each of them early and
 * again and again, which takes as much processor time as the work itself.
 */
export function optimiseOnlyHotCode(): void {
  if (isPatient || !HAS_INTERRUPT_BUDGET) return;
  isPatient = true;
  setFlagsFromString(`--interrupt-budget=${PATIENT_BUDGET}`);
}
