async function importRows(gateway, kind, rows) {
  const results = [];
  for (let start = 0; start < rows.length; start += 200) {
    const reply = await gateway.admin("POST", `import/${kind}`, { rows: rows.slice(start, start + 200) });
    if (reply.status !== 200) throw new Error(reply.text);
    results.push(...reply.body.results);
  }
  return results;
}

/** Each has a website unless its row says otherwise, so that a match costs the full fee. */
export function importBusinesses(gateway, rows) {
  return importRows(
    gateway,
    "businesses",
    rows.map((row) => ({ sector_id: "/retail/auto", city: "Calgary", website: "https://zzsite.example", ...row })),
  );
}

export function importDeals(gateway, rows) {
  return importRows(gateway, "deals", rows);
}

/** Imports one business and resolves to its profile_id. */
export async function addBusiness(gateway, row) {
  await importBusinesses(gateway, [row]);
  return (await gateway.admin("GET", `businesses?search=${encodeURIComponent(row.name)}`)).body.businesses[0]
    .profile_id;
}
