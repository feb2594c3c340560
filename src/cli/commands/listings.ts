// `businesses` and `deals`: the same verbs over the marketplace's two kinds of record.
import type { Command } from "commander";
import * as z from "zod";
import { UsageError } from "../errors.ts";
import { namedValues } from "../options.ts";
import { contextOf, table } from "../output.ts";

const listingView = z.looseObject({
  profile_id: z.string(),
  deal_id: z.string().optional(),
  retired: z.boolean(),
  name: z.string().optional(),
  sector_id: z.string().optional(),
  city: z.string().optional(),
  address: z.string().optional(),
  title: z.string().optional(),
  price_cents: z.number().optional(),
  expires_at: z.string().optional(),
});
type ListingView = z.output<typeof listingView>;
type Pairs = [string, string][];

const NUMERIC_FIELDS = ["price_cents", "latitude", "longitude"];

function summary({ deal_id, profile_id, retired, ...record }: ListingView): Record<string, string | undefined> {
  const status = retired ? "retired" : "listed";
  if (!deal_id)
    return {
      profile_id,
      name: record.name,
      sector: record.sector_id,
      address: record.address,
      city: record.city,
      status,
    };
  const price = record.price_cents === undefined ? undefined : (record.price_cents / 100).toFixed(2);
  return { deal_id, profile_id, title: record.title, price, expires: record.expires_at, status };
}

/** An empty value removes the field. */
function toChanges(pairs: Pairs): Record<string, unknown> {
  const typed = (name: string, value: string): unknown =>
    NUMERIC_FIELDS.includes(name) && /^-?\d+(\.\d+)?$/.test(value) ? Number(value) : value;
  return Object.fromEntries(pairs.map(([name, value]) => [name, value === "" ? null : typed(name, value)]));
}

function addVerbs(group: Command, kind: "businesses" | "deals", fields: string): Command {
  const change = async (command: Command, id: string, body: object): Promise<void> => {
    const { admin, print } = contextOf(command);
    const listing = await admin.json("PATCH", `${kind}/${encodeURIComponent(id)}`, listingView, {
      body,
      repeatable: true,
    });
    print(listing, () => table([summary(listing)], ""));
  };

  group
    .command("show <id>")
    .description("print one with all its fields")
    .action(async (id: string, _options: unknown, command: Command) => {
      const { admin, print } = contextOf(command);
      const listing = await admin.json("GET", `${kind}/${encodeURIComponent(id)}`, listingView);
      print(listing, () => JSON.stringify(listing, null, 2));
    });
  group
    .command("edit <id>")
    .description("change fields or public attributes; an empty value removes one")
    .option("--set <field=value>", `${fields} (repeatable)`, namedValues)
    .option("--attribute <name=value>", "a public attribute (repeatable)", namedValues)
    .action((id: string, { set, attribute }: { set?: Pairs; attribute?: Pairs }, command: Command) => {
      if (!set && !attribute) throw new UsageError("Give --set or --attribute.");
      return change(command, id, { ...toChanges(set ?? []), attributes: attribute && toChanges(attribute) });
    });
  group
    .command("retire <id>")
    .description("take it out of searches and matches")
    .action((id: string, _options: unknown, command: Command) => change(command, id, { retired: true }));
  group
    .command("restore <id>")
    .description("list a retired one again")
    .action((id: string, _options: unknown, command: Command) => change(command, id, { retired: false }));

  return group
    .command("list", { isDefault: true })
    .description("list them, newest first")
    .option("--search <text>", kind === "deals" ? "part of the title" : "part of the name")
    .action(async (options: { search?: string; sector?: string; business?: string }, command: Command) => {
      const { admin, print } = contextOf(command);
      const listed = await admin.list(kind, kind, listingView, {
        search: options.search,
        sector_id: options.sector,
        profile_id: options.business,
      });
      print({ [kind]: listed }, () => table(listed.map(summary), `No ${kind}.`));
    });
}

export function addListingCommands(program: Command): void {
  const businesses = program.command("businesses").description("find, edit or retire the marketplace's businesses");
  addVerbs(
    businesses,
    "businesses",
    "name, sector_id, category, address, city, area, latitude, longitude, phone, email, website, lead_email or description",
  ).option("--sector <id>", "only this sector's");
  const deals = program.command("deals").description("find, edit or retire the marketplace's deals");
  addVerbs(deals, "deals", "title, description, price_cents or expires_at").option(
    "--business <profile_id>",
    "only this business's",
  );
}
