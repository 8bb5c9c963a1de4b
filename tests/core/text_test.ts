import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { decodeText } from "../../core/text.ts";

const decoded = (...parts: Uint8Array[]) => decodeText(Buffer.concat(parts), "a.csv");
const utf8 = (text: string) => Buffer.from(text);

// The bytes are from Python's codecs.
const CODE_PAGES = [
  ["Windows-1252", "café", "636166e9"],
  ["Windows-1252", "Tür", "54fc72"],
  ["Windows-1252", "€5", "8035"],
  ["Windows-1250", "wejście", "77656a9c636965"],
  ["Windows-1251", "Большой зал", "c1eeebfcf8eee920e7e0eb"],
  ["Windows-1254", "giriş", "67697269fe"],
  ["Shift JIS", "ホールの入り口", "837a815b838b82cc93fc82e88cfb"],
  ["GBK", "大厅入口", "b4f3ccfcc8ebbfda"],
];

for (const [name, word, hex] of CODE_PAGES) {
  Deno.test(`a table of two lines with "${word}" in ${name} is read`, async () => {
    const text = await decoded(utf8("tile,x_m\n"), Buffer.from(hex, "hex"), utf8(",1.5\n"));
    assert.equal(text, `tile,x_m\n${word},1.5\n`);
  });
}

Deno.test("UTF-8 is never taken for anything else, however short it is or however late its first accent comes", async () => {
  const texts = ["", "é", "Müller", "入口", "BMx9+AGE-", "MZ~{ab~}", "a\x1b[0m", `${"1,2\n".repeat(100_000)}café`];
  for (const text of texts) assert.ok(await decoded(utf8(text)) === text, text.slice(-10));
});

Deno.test("a workbook and binary data are refused with their cause", async () => {
  await assert.rejects(decoded(utf8("PK\x03\x04")), { message: /^a\.csv: is a workbook/ });
  await assert.rejects(decoded(Buffer.from("89504e470d0a1a0a0000000d", "hex")), { message: /holds binary data/ });
});
