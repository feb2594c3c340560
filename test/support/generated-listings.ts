// Fictional deals in bulk, written straight into the public tables, where the triggers index them as an import's are.

/** Each trim is on 25 of the first 10,000 deals, and on no others. */
export const TRIM_COUNT = 400;
const ROWS_PER_STATEMENT = 10_000;

/** Ids are scattered, as real ones are random. */
const FILL = `
  WITH RECURSIVE numbers (n) AS (SELECT CAST(?1 AS INTEGER) UNION ALL SELECT n + 1 FROM numbers WHERE n + 1 < ?2),
  deal AS (
    SELECT printf('deal_%08x%012x', n * 2654435761 % 4294967296, n) AS id, n % CAST(?3 AS INTEGER) AS city,
      'Make ' || (n % 7) AS make, 2015 + n % 11 AS year, iif(n < 10000, 'Trim ' || (n / 25), 'Base') AS trim,
      1500000 + n % 977 * 2500 AS price
    FROM numbers
  )
  INSERT INTO listings (id, shelf, card, terms, numbers)
  SELECT id, 'deals:/retail/auto',
    json_object('deal_id', id, 'title', year || ' ' || make || ' sedan',
      'description', 'One owner, serviced on schedule, with winter tires included.', 'city', 'City ' || city,
      'price_cents', price, 'attributes', json_object('make', make, 'year', year, 'trim', trim)),
    json_array('*', 'c:city' || city, 'a:make=' || lower(make), 'a:year=' || year, 'a:trim=' || lower(trim), 'w:sedan'),
    json_object('year', year, 'price_cents', price)
  FROM deal`;

interface Database {
  prepare(sql: string): { bind(...values: number[]): { run(): Promise<unknown> } };
}

export async function fillListings(db: Database, from: number, to: number, cities: number): Promise<void> {
  for (let start = from; start < to; start += ROWS_PER_STATEMENT) {
    await db
      .prepare(FILL)
      .bind(start, Math.min(to, start + ROWS_PER_STATEMENT), cities)
      .run();
  }
}
