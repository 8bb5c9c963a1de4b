import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { decodeText } from "../../core/text.ts";

const decoded = (...parts: Uint8Array[]) => decodeText(Buffer.concat(parts), "a.csv");
const utf8 = (text: string) => Buffer.from(text);

const around = (start: string, hex: string) => decoded(utf8(start), Buffer.from(hex, "hex"), utf8(",1.5\n"));

Deno.test("one word in Windows-1252 is read, in a short table or among thousands of numbers", async () => {
  // The bytes are from Python's codecs.
  const words = { "café": "636166e9", "Größe": "4772f6df65", "São": "53e36f", "€5": "8035", "————": "97979797" };
  for (const start of ["tile,x_m\n", "0.04,1\n".repeat(3000)]) {
    for (const [word, hex] of Object.entries(words)) {
      assert.ok(await around(start, hex) === `${start}${word},1.5\n`, word);
    }
  }
});

Deno.test("a word in Windows-1251, Windows-1253, Shift JIS or GBK is refused with its line, and not misread", async () => {
  for (const hex of ["e2f5eee4", "e5dff3efe4eff2", "93fc8cfb", "b4f3ccfcc8ebbfda"]) {
    await assert.rejects(around("tile,x_m\n", hex), { message: /^a\.csv:2: is in a code page .* save it as UTF-8/ });
  }
});

Deno.test("UTF-8 is never taken for anything else, however short it is or however late its first accent comes", async () => {
  const texts = [
    "",
    "é",
    "Müller",
    "入口",
    "Большой",
    "BMx9+AGE-",
    "MZ~{ab~}",
    "a\x1b[0m",
    `${"1,2\n".repeat(100_000)}café`,
  ];
  for (const text of texts) assert.ok(await decoded(utf8(text)) === text, text.slice(-10));
});

Deno.test("a workbook and binary data are refused with their cause", async () => {
  await assert.rejects(decoded(utf8("PK\x03\x04")), { message: /^a\.csv: is a workbook/ });
  await assert.rejects(decoded(Buffer.from("89504e470d0a1a0a0000000d", "hex")), { message: /holds binary data/ });
});
