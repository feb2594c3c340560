import type { Command } from "commander";
import type { SourceChange } from "../../sources/stored/protocol.ts";
import { UsageError } from "../errors.ts";
import { commaSeparated, repeated, wholeNumber } from "../options.ts";

export interface TermOptions {
  baseUrl?: string;
  /** False is `--no-header`, and likewise below. */
  header?: string[] | false;
  allow?: string[];
  writes?: boolean;
  priceCents?: number;
  price?: string[] | false;
  cacheSeconds?: number;
  followRedirects?: string[] | false;
}

export function withTermOptions(command: Command): Command {
  return command
    .option("--base-url <url>", "where calls go, in place of the document's server")
    .option("--header <name: value>", "sent with each call, and stored sealed; repeatable", repeated)
    .option("--allow <pattern>", "offer only operations whose id matches, with * for any text; repeatable", repeated)
    .option("--writes", "also offer operations that are not read-only")
    .option("--price-cents <n>", "the price of each successful call", wholeNumber)
    .option("--price <pattern=cents>", "another price for some operations; repeatable", repeated)
    .option("--cache-seconds <n>", "how long a read-only tool's results are kept", wholeNumber)
    .option(
      "--follow-redirects <origins>",
      "other origins that a reply may be fetched from, without the headers",
      commaSeparated,
    );
}

/** Headers are read here and not by commander, whose errors would quote the secret. */
export function termsOf({ header, price, followRedirects, ...options }: TermOptions): SourceChange {
  const headers = (header || []).map((line) => {
    const [, name, value] = /^\s*([\w-]+)\s*:(.*)$/s.exec(line) ?? [];
    if (!name || value === undefined) throw new UsageError("--header must look like 'Name: value'.");
    return [name, value.trim()] as const;
  });
  if (new Set(headers.map(([name]) => name.toLowerCase())).size < headers.length)
    throw new UsageError("A header is given twice.");
  const prices = (price || []).map((pair) => {
    const [, pattern, cents] = /^(.+)=(\d{1,9})$/.exec(pair) ?? [];
    if (!pattern) throw new UsageError("--price must look like PATTERN=CENTS, as in 'search*=5'.");
    return [pattern, Number(cents)] as const;
  });
  return {
    base_url: options.baseUrl,
    headers: header === undefined ? undefined : Object.fromEntries(headers),
    allow: options.allow?.includes("*") ? null : options.allow,
    writes: options.writes,
    price_cents: options.priceCents,
    prices: price === undefined ? undefined : Object.fromEntries(prices),
    cache_seconds: options.cacheSeconds,
    follow_redirects: followRedirects === false ? [] : followRedirects,
  };
}
