import { Buffer } from "node:buffer";
// Version 1 reads "UTF-16" as little-endian, whatever its byte-order mark says.
import iconv from "iconv-lite";
import { chardet } from "jschardet";

const UNICODE = ["ascii", "utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"];
const ALPHABETS = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"];
const EAST_ASIAN = ["cp932", "cp949", "gb18030", "big5"];
/** What editors and spreadsheets save today. With DOS, Mac and Thai code pages too, short files are misread more often. */
const ENCODINGS = [...UNICODE, ...ALPHABETS, ...EAST_ASIAN];

/** Turns bytes into text, in the encoding that jschardet finds them to have. */
export function decode(bytes: Uint8Array): string {
  const { encoding } = chardet.detect(bytes, { includeEncodings: ENCODINGS, maxBytes: bytes.length + 1 });
  // It names none for bytes that start like a picture or a program, as a password that starts with "BM" does.
  return iconv.decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), encoding ?? "utf-8");
}
