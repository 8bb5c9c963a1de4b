import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { InputError } from "../../core/errors.ts";
import { parseTable, readTable } from "../../core/table.ts";
import { readText } from "../../core/text.ts";
import { scratch } from "../needs.ts";

const COLUMNS = { tile: "name", x_m: "number" } as const;
const CLEAN = "tile,x_m\ncafé,1.5\n7,-0.25\n";

const SAVED_AS: Record<string, string | Uint8Array> = {
  "a byte-order mark": `\ufeff${CLEAN}`,
  "UTF-16 with its mark": Buffer.from(`\ufeff${CLEAN}`, "utf16le"),
  "big-endian UTF-16 without a mark": Buffer.from(CLEAN, "utf16le").swap16(),
  "a Windows code page": Buffer.from(CLEAN, "latin1"),
  "full-width digits": CLEAN.replace("1.5", "１．５"),
  "a Markdown fence": `\`\`\`csv\n${CLEAN}\`\`\`\n`,
  "CRLF": CLEAN.replaceAll("\n", "\r\n"),
  "old Mac line ends": CLEAN.replaceAll("\n", "\r"),
  "semicolons and decimal commas": "tile;x_m\ncafé;1,5\n7;-0,25",
  "tabs": CLEAN.replaceAll(",", "\t"),
  "quoted decimal commas": 'tile,x_m\n"café","1,5"\n"7","-0,25"\n',
  "other case, order and columns": "Note,X (m),TILE\nhello,1.5,café\n,-0.25,7.0\n",
  "a title and empty rows": "Survey of the hall\n\ntile,x_m\n\ncafé,1.5\n,\n7,-0.25\n\n",
};

for (const [how, content] of Object.entries(SAVED_AS)) {
  Deno.test(`a table with ${how} reads like a clean one`, async () => {
    using folder = scratch();
    const rows = await readTable(folder.write("t.csv", content), COLUMNS);
    assert.deepEqual(rows.map(({ tile, x_m }) => [tile, x_m]), [["café", 1.5], ["7", -0.25]]);
  });
}

Deno.test("a wrong table gets one message with file, line and cause", () => {
  const cases: [string, RegExp][] = [
    ["", /^t\.csv: is empty; the header must name the columns tile, x_m$/],
    ["tile,y_m\n1,2", /^t\.csv:1: no column x_m/],
    ["tile,x_m\n1,2\n\n2,wide", /^t\.csv:4: x_m: "wide" is not a number$/],
    ["tile,x_m\n1,", /^t\.csv:2: x_m: is empty$/],
    ["tile,x_m\n1,2,5", /^t\.csv:2: has more cells .* decimal commas/],
    ['tile,x_m\n"1,2\n3,4', /^t\.csv:2: a quotation mark/],
    ["tile,x_m,X_M\n1,2,3", /two columns are called x_m/],
    ["tile,x_m\n1,1e999", /is not a number/],
  ];
  for (const [text, message] of cases) assert.throws(() => parseTable(text, "t.csv", COLUMNS), { message });
});

Deno.test("an optional column may be absent, but not misnamed", () => {
  const read = (text: string) => parseTable(text, "t.csv", { from: "number", delay_ms: "number?" })[0].delay_ms;
  assert.deepEqual([read("from,note\n1,x"), read("from,Delay (ms)\n1,2")], [undefined, 2]);
  assert.throws(() => read("from,delay\n1,2"), /t\.csv:1: rename the column "delay" to delay_ms/);
});

Deno.test("any text is either read as a table or refused as bad input", async () => {
  const pieces = fc.constantFrom("tile", "x_m", ",", ";", "\t", '"', "\n", "1", ".", "-", " ", "e", "#");
  await fc.assert(
    fc.property(fc.array(pieces, { maxLength: 30 }), (parts) => {
      try {
        return parseTable(`tile,x_m\n${parts.join("")}`, "t.csv", COLUMNS).every(({ x_m }) => Number.isFinite(x_m));
      } catch (error) {
        return error instanceof InputError;
      }
    }),
    { seed: 1, numRuns: 2000 },
  );
});

Deno.test("what is not a text file of a sane size is refused by name", async () => {
  using folder = scratch();
  const read = (file: string) => readText(file, { max_mb: 1 });
  await assert.rejects(read(`${folder.path}/none`), /none: cannot read it: no such file/);
  await assert.rejects(read(folder.path), /it is a folder/);
  await assert.rejects(read(folder.write("big", "x".repeat(1_100_000))), /larger than the limit of 1 MB/);
  await assert.rejects(read("/dev/zero"), /larger than the limit/);
  await assert.rejects(read(folder.write("book.xlsx", "PK\x03\x04rest")), /is a workbook/);
});
