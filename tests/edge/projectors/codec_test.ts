import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { faultsOf, lampHoursOf, Lines, md5Proof, resultOf, sha256Proof } from "../../../edge/projectors/codec.ts";

Deno.test("both logins give the worked examples of the PJLink specification", () => {
  assert.equal(md5Proof("498e4a67", "JBMIAProjectorLink"), "5d8409bc1c3fa39749434aa3a5c38682");
  const nonce = "c14b279e603d8a5f17e849ba360f2dc5";
  assert.equal(
    sha256Proof("3db25e10f69c47a85adb24cf361897e0", "JBMIAProjectorLink", Buffer.from(nonce, "hex")),
    `${nonce}70ab129eac6924d4c129c9c4fcf45be42e1e776325a66db67e5b6eee50f2a692`,
  );
});

Deno.test("replies are read in any case and however they are cut, and what is no reply is not taken for one", () => {
  const lines = new Lines();
  const bytes = Buffer.from("PJLINK 0\r\0%1powr=ok\r\n%1LAMP=12 1 99999 0\r");
  assert.deepEqual([...bytes].flatMap((byte) => lines.push(Uint8Array.of(byte))), [
    "PJLINK 0",
    "%1powr=ok",
    "%1LAMP=12 1 99999 0",
  ]);
  assert.equal(resultOf("%1powr=ok", { command: "POWR", parameter: "1" }), "OK");
  assert.equal(resultOf("%1LAMP=12 1", { command: "POWR", parameter: "?" }), undefined);
  assert.deepEqual(["12 1 99999 0", "ERR1", "12"].map(lampHoursOf), [[12, 99999], undefined, undefined]);
  assert.deepEqual(faultsOf("102000"), [{ part: "fan", level: "warning" }, { part: "temperature", level: "error" }]);
  assert.equal(faultsOf("ERR3"), undefined);

  for (let i = 0; i < 100; i++) lines.push(Buffer.alloc(10_000, "x"));
  assert.ok(lines.push(Buffer.from("\r"))[0].length <= 1024);
});
