import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { gzipSync, strToU8, zipSync } from "fflate";
import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { csv, useImporter, xlsx } from "./support.ts";

const { businesses, deals, gateway, folder, importPath } = useImporter();

const HEADER = ["name", "category", "address", "city"];
const BODY = [
  ["Café Zéphyrin", "Restaurant", "1 Rue Imaginaire, Unit 2", "Montréal"],
  ['Quillon "Deals" & Wheels', "Car dealer", "9 Fable Ave", "Calgary"],
];
const TABLE = [HEADER, ...BODY];
const RECORDS = BODY.map((row) => Object.fromEntries(HEADER.map((key, at) => [key, row[at]])));
const named = (name) => csv([HEADER, [name, "Restaurant", "1 Fable Ave", "Calgary"]]);

describe("a file as people save it gives the same listings", () => {
  it.each(
    Object.entries({
      CSV: csv(TABLE),
      "semicolons and CRLF": csv(TABLE, ";", "\r\n"),
      "tabs and old Mac line ends": csv(TABLE, "\t", "\r"),
      bars: csv(TABLE, "|"),
      "a space after each separator": csv(TABLE, ", "),
      "a sep= line": `sep=!\n${csv(TABLE, "!")}`,
      "a byte-order mark": `\ufeff${csv(TABLE)}`,
      "decomposed accents": csv(TABLE).normalize("NFD"),
      "UTF-16 with a mark": iconv.encode(csv(TABLE, "\t"), "utf-16le", { addBOM: true }),
      "UTF-16LE with none": iconv.encode(csv(TABLE), "utf-16le"),
      "UTF-16BE with none": iconv.encode(csv(TABLE), "utf-16be"),
      "windows-1252": iconv.encode(csv(TABLE), "windows-1252"),
      "a title and empty rows": `Directory, spring, by name\n\n${csv([HEADER, [], BODY[0], ["", "", "", ""], BODY[1]], ";")}`,
      "a separator after each row but the header": csv([HEADER, ...BODY.map((row) => [...row, ""])]),
      "other spellings": csv([["BUSINESS_NAME ", "Business Type", "street-address", "City/Town"], ...BODY]),
      JSON: JSON.stringify(RECORDS, null, 2),
      "JSON Lines": RECORDS.map((record) => JSON.stringify(record)).join("\r\n\r\n"),
      "JSON in a wrapper": JSON.stringify({ result: { fields: [{ id: 1 }, { id: 2 }, { id: 3 }], records: RECORDS } }),
      "JSON rows": JSON.stringify(TABLE),
      "nested JSON": JSON.stringify(
        RECORDS.map(({ address, city, ...rest }) => ({ ...rest, address: { street: address, city } })),
      ),
      GeoJSON: JSON.stringify({ features: RECORDS.map((properties) => ({ type: "Feature", properties })) }),
      xlsx: xlsx({ Listings: TABLE }),
      "xlsx after a sheet of notes": xlsx({
        Notes: [["Read me"]],
        Data: [["Title"], [], ...TABLE.map((row) => ["", ...row])],
      }),
    }),
  )("%s", async (_, content) => {
    const { rows, report } = await businesses(content);
    expect(rows).toMatchObject(RECORDS);
    expect(rows.map((row) => row.private)).toEqual([{}, {}]);
    expect(report).toMatchObject({ read: 2, skipped: [] });
  });

  it("keeps any cell whole, and knows the line of the row after it", () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.constantFrom("a", "é", "字", '"', ",", ";", "|", "x\nx", "x x"), { minLength: 1, maxLength: 12 }),
        fc.constantFrom(",", ";", "\t", "|"),
        fc.constantFrom("\n", "\r\n", "\r"),
        async (pieces, separator, end) => {
          const description = `a${pieces.join("")}`;
          const table = [
            [...HEADER, "description"],
            [...BODY[0], description.replaceAll("\n", end)],
            ["", ...BODY[1].slice(1), ""],
          ];
          const { rows, report } = await businesses(csv(table, separator, end));
          expect(rows[0].description).toBe(description);
          expect(report.skipped).toEqual([
            { reason: "no name", count: 1, lines: [2 + description.split("\n").length] },
          ]);
        },
      ),
      { seed: 1, numRuns: 40 },
    ));
});

describe("code pages", () => {
  it.each([
    ["windows-1251", "Ресторан Небылица"],
    ["windows-1250", "U Vymyšleného Dvořáka"],
    ["windows-1254", "Hayali Kaşık"],
    ["macintosh", "Café Zéphyrin"],
    ["shift_jis", "架空の寿司"],
    ["gbk", "虚构餐厅"],
  ])("%s on little text is refused, showing the flag that settles it", async (encoding, name) => {
    const content = iconv.encode(named(name), encoding);
    const refusal = await businesses(content).catch((error) => error.message);
    expect(refusal).toContain("Line 2");
    expect(refusal).toContain(`--encoding ${encoding} ("${name}")`);
    expect((await businesses(content, { encoding })).rows[0].name).toBe(name);
  });

  it("finds the only accent far down a file, and says how it read it", async () => {
    const content = csv([HEADER, ...Array(3000).fill(BODY[1]), ["Crème Fictive", ...BODY[1].slice(1)]]);
    const { rows, report } = await businesses(iconv.encode(content, "windows-1252"));
    expect(rows.at(-1).name).toBe("Crème Fictive");
    expect(report.warnings).toEqual([expect.stringMatching(/windows-1252.*line 3002.*--encoding/)]);
  });

  it("recognises a code page from enough text", async () => {
    const description = "Это вымышленный ресторан, в котором подают простые домашние блюда и всегда рады новым гостям";
    const content = csv([[...HEADER, "description"], ...Array(5).fill([...BODY[1], description])]);
    expect((await businesses(iconv.encode(content, "windows-1251"))).rows[0].description).toBe(description);
  });

  it.each([
    [
      "shift_jis",
      "これは架空のお店です。毎日新しい魚を使って、おいしい寿司を作っています。駅から歩いて五分です。ご家族でお気軽にどうぞ。",
    ],
    ["gbk", "这是一家虚构的餐厅，我们每天用新鲜的材料为大家做好吃的家常菜，欢迎来到本店。"],
    ["cp949", "이곳은 가상의 식당입니다. 우리는 매일 신선한 재료로 맛있는 음식을 만들고 있습니다."],
  ])("recognises %s from a few sentences", async (encoding, description) => {
    const content = csv([
      [...HEADER, "description"],
      [...BODY[1], description],
    ]);
    expect((await businesses(iconv.encode(content, encoding))).rows[0].description).toBe(description);
  });

  it("does not take Mac Roman for damaged UTF-8", async () => {
    const content = iconv.encode(
      csv([HEADER, ["Café Zéphyrin", "Restaurant", "5 rue de l’Église", "Calgary"]]),
      "macintosh",
    );
    await expect(businesses(content)).rejects.toThrow('--encoding macintosh ("Café Zéphyrin")');
  });

  it("names a stray byte in UTF-8", async () => {
    const content = Buffer.concat([
      Buffer.from(csv(TABLE)),
      Buffer.from("Zo\xeb,Restaurant,2 Fable Ave,Calgary", "latin1"),
    ]);
    await expect(businesses(content)).rejects.toThrow(/Line 4.*not UTF-8/);
  });
});

describe("a file that cannot be read writes nothing", () => {
  const many = csv([
    HEADER,
    ...Array.from({ length: 500 }, (_, n) => [`Diner ${n}`, "Restaurant", "1 Fable Ave", "Calgary"]),
  ]);
  it.each([
    ["a quote left open at the end", `${many}"Open,Restaurant,a,b\n`, /Line 502: a quote/],
    ["a quote closed by a later row", `${many}"Open,Restaurant,a,b\nNext,Restaurant,"a, b",c\n`, /Line 502: a quote/],
    ["JSON cut short", JSON.stringify(RECORDS, null, 1).slice(0, -2), /stops before its end/],
    ["a bad JSON line", `${JSON.stringify(RECORDS[0])}\n{"name": oops}\n`, /Line 2: not valid JSON/],
    ["an empty file", "", /empty/],
    ["only a header", csv([HEADER]), /no rows/],
    ["no header", csv(BODY), /--map name=COLUMN/],
    ["a workbook cut short", xlsx({ Listings: TABLE }).slice(0, 300), /damaged/],
    ["another zip", zipSync({ "a.csv": strToU8(many) }), /not an \.xlsx/],
    ["gzip", gzipSync(strToU8(many)), /Unpack/],
    ["a web page", "<!DOCTYPE html><table>", /HTML/],
    ["binary data", Buffer.from(Array.from({ length: 999 }, (_, n) => n % 256)), /not text/],
  ])("%s", async (_, content, message) => {
    await expect(businesses(content)).rejects.toThrow(message);
    expect(gateway.requests).toEqual([]);
  });

  it("over 200 MB, missing, or a folder", async () => {
    const path = join(folder, "large.csv");
    writeFileSync(path, "");
    truncateSync(path, 201e6);
    await expect(importPath("businesses", path)).rejects.toThrow("the limit is 200 MB");
    await expect(importPath("businesses", join(folder, "absent.csv"))).rejects.toThrow("no such file");
    await expect(importPath("businesses", folder)).rejects.toThrow("is a folder");
  });
});

describe("what only some formats have", () => {
  it.each([
    [false, 46450],
    [true, 44988],
  ])("reads date cells (1904 system: %s)", async (date1904, serial) => {
    const table = [
      ["business", "title", "price", "expires", "code"],
      ["Quillon", "Day", 19.989999999999998, [serial, "dd/mm/yyyy"], [42, "00000"]],
      ["Quillon", "Time", [1234, "#,##0"], [serial + 0.75, "m/d/yy h:mm"]],
    ];
    expect((await deals(xlsx({ Deals: table }, { date1904 }))).rows).toMatchObject([
      { price_cents: 1999, expires_at: "2027-03-04T23:59:59.999Z", private: { code: "00042" } },
      { price_cents: 123_400, expires_at: "2027-03-04T18:00:00.000Z" },
    ]);
  });

  it("says when another sheet has listings too, and reads it on request", async () => {
    const workbook = xlsx({ East: [HEADER, BODY[0]], West: [HEADER, BODY[1]] });
    expect((await businesses(workbook)).report.warnings).toEqual([expect.stringMatching(/"West".*--sheet/)]);
    expect((await businesses(workbook, { sheet: "west" })).rows).toMatchObject([RECORDS[1]]);
    await expect(businesses(workbook, { sheet: "North" })).rejects.toThrow('"East", "West"');
  });

  it("gives the line on which a JSON record starts", async () => {
    const { report } = await businesses(JSON.stringify([RECORDS[0], { ...RECORDS[1], name: null }], null, 2));
    expect(report.skipped).toEqual([{ reason: "no name", count: 1, lines: [8] }]);
  });

  it("names the lists of records that it passes over in a JSON wrapper", async () => {
    const { report } = await businesses(JSON.stringify({ tags: [{ id: 1 }], east: RECORDS, west: [RECORDS[0]] }));
    expect(report.warnings).toEqual([
      'Only the list "east" is read. To import "west" too, give each a file of its own.',
    ]);
  });

  it("gets past many comment lines that end in spaces", async () => {
    const comments = "// exported   \n".repeat(25);
    expect((await businesses(comments + csv(TABLE))).rows).toMatchObject(RECORDS);
    expect((await businesses(comments + JSON.stringify({ records: RECORDS }))).rows).toMatchObject(RECORDS);
  });

  it("takes a comma after the last item, and Python's NaN wherever a chunk of the file ends", async () => {
    const fields = '"category":"Restaurant","city":"Calgary","phone": NaN';
    // The first chunk is 64 KiB, so the padding moves its end through every character of the NaN.
    for (let padding = 65_440; padding < 65_470; padding++) {
      const { rows } = await businesses(`[{${" ".repeat(padding)}"name":"Tea, NaN: NaN",${fields},},]`);
      expect([rows[0].name, rows[0].phone]).toEqual(["Tea, NaN: NaN", undefined]);
    }
  });

  it("keeps every digit of a long JSON id, and reads a lone record that holds a list", async () => {
    const record = `{"key":12345678901234567891,"hours":[{"day":1}],${JSON.stringify(RECORDS[0]).slice(1)}`;
    expect((await businesses(record, { map: ["id=key"] })).rows).toMatchObject([{ id: "12345678901234567891" }]);
  });
});
