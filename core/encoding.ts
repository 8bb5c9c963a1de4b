import { Buffer } from "node:buffer";
// Version 1 reads "UTF-16" as little-endian, whatever its byte-order mark says.
import iconv from "iconv-lite";
import { chardet } from "jschardet";

/** Given more code pages to choose from, jschardet misreads a fifth of the Windows-1252 files that have one accented word. */
const ENCODINGS = ["ascii", "utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be", "cp1252"];

/** Turns bytes into text, in the encoding that jschardet finds them to have. */
export function decode(bytes: Uint8Array): { text: string; isUnicode: boolean } {
  const detected = chardet.detect(bytes, { includeEncodings: ENCODINGS, maxBytes: bytes.length + 1 });
  // It names none for bytes that start like a picture or a program, as a password that starts with "BM" does.
  const encoding = detected.encoding ?? "utf-8";
  const text = iconv.decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), encoding);
  return { text, isUnicode: encoding !== "Windows-1252" };
}
