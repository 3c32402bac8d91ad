const shown = (format) => (value) => (Number.isFinite(value) ? format(value) : '–');

export const milliseconds = shown((value) => value.toFixed(0));
export const ratio = shown((value) => `${value.toFixed(2)}×`);
export const kilobytes = shown((value) => (value / 1e3).toFixed(0));
export const megabytes = shown((value) => (value / 1e6).toFixed(0));

/** A Markdown table, padded to read well as text too. Every column but the first is aligned right. */
export function table(header, rows) {
  const widths = header.map((_, column) => Math.max(3, ...[header, ...rows].map((row) => row[column].length)));
  const rule = widths.map((width, column) => (column === 0 ? '-'.repeat(width) : `${'-'.repeat(width - 1)}:`));
  const pad = (cell, column) => (column === 0 ? cell.padEnd(widths[column]) : cell.padStart(widths[column]));
  return [header, rule, ...rows].map((row) => `| ${row.map(pad).join(' | ')} |`).join('\n');
}
