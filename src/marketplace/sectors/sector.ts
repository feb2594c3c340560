import * as z from "zod";

const MAX_PHRASE_LENGTH = 100;

const phrases = z.array(z.string().min(1).max(MAX_PHRASE_LENGTH)).default([]);
const code = z
  .string()
  .max(MAX_PHRASE_LENGTH)
  .regex(
    /^(\d{2,6}|[a-z_:]+=[a-z0-9_-]+)$/,
    "must be a NAICS code such as 6212, or an OpenStreetMap tag such as shop=bakery",
  );

/** Strict, so that a misspelt list name is reported instead of silently doing nothing. */
const vocabularySchema = z.strictObject({
  /** Mean the sector by themselves: "plumber", "animal hospital". */
  terms: phrases,
  /** Mean the sector when the phrase is about little else: "sushi", "ford". */
  hints: phrases,
  /** Hints that name a chain or a product, or whose words could name a business. They are never trade words. */
  chains: phrases,
  /** Mean the sector only together with a need: "dog", "sink". */
  subjects: phrases,
  /** What is wrong with a subject or hint, or is wanted for it: "vomit", "leak", "buy". */
  needs: phrases,
  /** Rule the sector out: "car wash", "recipe". */
  exclusions: phrases,
  /** Import: the sector's titles in directories and classifications. */
  categories: phrases,
  /** Import: wider categories within which a business's name may decide. */
  broad_categories: phrases,
  /** Import: unmistakable in a business's name. */
  name_terms: phrases,
});

export const sectorSchema = z.object({
  id: z
    .string()
    .max(100)
    .regex(/^(\/[a-z0-9][a-z0-9_-]*)+$/, "must be a lower-case path such as /food/restaurant"),
  label: z.string().trim().min(1).max(100),
  vocabulary: vocabularySchema.prefault({}),
  // These stand beside the vocabulary and not in it, as a released CLI refuses a list that it does not know.
  /** Point to the sector without meaning it, and add up: "chew", "jaw", "smile". */
  related: phrases,
  /** Import: the NAICS prefixes and OpenStreetMap tags that mean the sector. */
  codes: z.array(code).default([]),
  /** Each tag, with the other phrases that show it. */
  tags: z.record(z.string(), phrases).default({}),
  /** Phrases that the gateway stores, which win where another sector has the same one built in. */
  overrides: z.array(z.string()).default([]),
});

type Vocabulary = z.infer<typeof vocabularySchema>;
export type ListName = keyof Vocabulary | "related";
export const LIST_NAMES: readonly ListName[] = [...vocabularySchema.keyof().options, "related"];
export type Sector = z.infer<typeof sectorSchema>;
