import { compareWithTruth } from '../support/valueTruth.mjs';

const [fir, top, scope, wave, truth, stride = 1] = process.argv.slice(2);
compareWithTruth(fir, top, scope, wave, truth, Number(stride)).then(
  ({ asked, valued, recorded, compared, recomputed, wrong, reasons }) => {
    const share = (part) => `${((100 * part) / asked).toFixed(1)}%`;
    console.log(
      `named declarations in the waveform: ${share(recorded)}; with a value: ${share(valued)}`,
    );
    for (const [reason, times] of Object.entries(reasons))
      console.log(`  ${share(times)}: ${reason}`);
    console.log(`${wrong.length} of ${compared} values differ; ${recomputed} were recomputed`);
    for (const one of new Map(wrong.map((text) => [text.split(' ')[0], text])).values())
      console.log(`  ${one}`);
  },
);
