export function percentile(values, fraction) {
  const sorted = [...values].sort((a, b) => a - b);
  return sorted[Math.min(sorted.length - 1, Math.floor(sorted.length * fraction))];
}

export const median = (values) => percentile(values, 0.5);

export const p99 = (values) => percentile(values, 0.99);

const format = (value) => (value >= 100 ? value.toFixed(0) : value.toPrecision(3));

export function compare(what, value, baselineName, baseline, unit, mostTimes) {
  const ratio = value / baseline;
  const verdict =
    mostTimes === undefined
      ? ''
      : ` (target ${mostTimes}: ${ratio <= mostTimes ? 'met' : 'MISSED'})`;
  console.log(
    `${what}: ${format(value)} ${unit}; ${baselineName}: ${format(baseline)} ${unit}; ratio ${ratio.toFixed(2)}${verdict}`,
  );
}

export function limit(what, value, unit, most, baseline) {
  const beside = baseline ? `; ${baseline.name}: ${format(baseline.value)} ${unit}` : '';
  console.log(
    `${what}: ${format(value)} ${unit}${beside} (target ${most}: ${value <= most ? 'met' : 'MISSED'})`,
  );
}
