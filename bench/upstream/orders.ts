// What the upstream serves: made-up orders, about 2.5 KB of JSON for each account and different for each.

export const TOKEN = "bench-upstream-token-0123456789";

const STATES = ["paid", "packed", "shipped", "delivered"];

export function ordersOf(account: number): { account: number; orders: object[]; next_cursor: null } {
  const orders = Array.from({ length: 10 }, (_, place) => {
    const number = account * 10 + place;
    return {
      id: `ord_${(number * 7919).toString(36)}`,
      status: STATES[number % STATES.length],
      placed_at: new Date(Date.UTC(2026, 0, 1) + number * 3_600_000).toISOString(),
      customer: { name: `Customer ${account}`, email: `customer${account}@example.com` },
      total: (1999 + number * 37) / 100,
      skus: [`SKU-${number % 97}`, `SKU-${number % 89}`],
      note: place % 3 === 0 ? null : `Ring twice, and leave it at door "${place}".`,
    };
  });
  return { account, orders, next_cursor: null };
}

/** Servers give the structured result again as text, some compact and some indented. So does this one, by turns. */
export function toolResultOf(account: number): {
  content: { type: "text"; text: string }[];
  structuredContent: ReturnType<typeof ordersOf>;
} {
  const structuredContent = ordersOf(account);
  const text = JSON.stringify(structuredContent, null, account % 2 === 0 ? 0 : 2);
  return { content: [{ type: "text", text }], structuredContent };
}

const PARAMETERS = {
  account: { type: "integer", minimum: 0, description: "The account's number." },
  status: { type: "string", enum: STATES, description: "Only orders in this state." },
  since: { type: "string", format: "date", description: "Only orders placed on this day or later." },
};

function namesAndDescriptions(count: number): { name: string; description: string }[] {
  return Array.from({ length: count }, (_, region) => ({
    name: `list_orders_${region}`,
    description: `Lists one account's orders in region ${region}, newest first, with each order's state and total.`,
  }));
}

export function toolsOf(count: number): { name: string; inputSchema: { type: "object" } }[] {
  return namesAndDescriptions(count).map((named) => ({
    ...named,
    inputSchema: { type: "object", properties: PARAMETERS, required: ["account"] },
    outputSchema: { type: "object", properties: { account: { type: "integer" }, orders: { type: "array" } } },
    annotations: { readOnlyHint: true },
  }));
}

/** The same tools as an OpenAPI document. */
export function documentOf(count: number, url: string): object {
  const parameters = Object.entries(PARAMETERS).map(([name, { description, ...schema }]) => ({
    ...{ name, description, schema },
    in: "query",
    required: name === "account",
  }));
  const paths = namesAndDescriptions(count).map(({ name, description }, region) => [
    `/regions/${region}/orders`,
    { get: { operationId: name, description, parameters } },
  ]);
  return { openapi: "3.1.0", servers: [{ url }], paths: Object.fromEntries(paths) };
}
