import { setFlagsFromString } from 'node:v8';

/** About 100 MB of Verilog. */
const MANY_LOCATORS = 1_500_000;
const TIGHT_PERCENT = 40;
const V8_DECIDES = 0;

/**
 * Left to itself, V8 lets garbage grow to three times what is in use. Collecting sooner saves 60 MiB
 * beside a large index, but doubles the p99 of requests with long answers, so a small one is spared.
 */
export function fitHeapGrowthTo(locators: number): void {
  setFlagsFromString(
    `--heap-growing-percent=${locators > MANY_LOCATORS ? TIGHT_PERCENT : V8_DECIDES}`,
  );
}
