export function percentile(values, fraction) {
  const sorted = [...values].sort((a, b) => a - b);
  return sorted[Math.min(sorted.length - 1, Math.floor(sorted.length * fraction))];
}

export const median = (values) => percentile(values, 0.5);

export const p99 = (values) => percentile(values, 0.99);

const format = (value) => (value >= 100 ? value.toFixed(0) : value.toPrecision(3));

/** A figure is one number, or samples, which are given by their median and their range. */
const valueOf = (figure) => (Array.isArray(figure) ? median(figure) : figure);

function describe(figure, unit) {
  const range = Array.isArray(figure)
    ? ` (${format(percentile(figure, 0))} to ${format(percentile(figure, 1))})`
    : '';
  return `${format(valueOf(figure))} ${unit}${range}`;
}

function verdict(value, most) {
  return most === undefined ? '' : `; target ${most}: ${value <= most ? 'met' : 'MISSED'}`;
}

export function compare(what, figure, baselineName, baseline, unit, mostTimes) {
  const ratio = valueOf(figure) / valueOf(baseline);
  console.log(
    `${what}: ${describe(figure, unit)}; ${baselineName}: ${describe(baseline, unit)}; ratio ${ratio.toFixed(2)}${verdict(ratio, mostTimes)}`,
  );
}

export function limit(what, figure, unit, most, baseline) {
  const beside = baseline ? `; ${baseline.name}: ${describe(baseline.value, unit)}` : '';
  console.log(`${what}: ${describe(figure, unit)}${beside}${verdict(valueOf(figure), most)}`);
}
