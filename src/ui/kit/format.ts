export function formatCount(count: number): string {
  return count.toLocaleString("en-US");
}

/** As in "1 deal" and "1,200 deals". */
export function countOf(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}
