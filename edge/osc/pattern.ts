// The address patterns of OSC 1.0.
import { InputError, quote } from "../../core/errors.ts";

/** Given where in an address a piece of the pattern starts, gives every place at which it can end. */
type Piece = (address: string, at: number) => number[];

export function isPattern(address: string): boolean {
  return /[?*[{]/.test(address);
}

/** It follows every way of matching at once. A regular expression would take for ever over `*a*a*a*…`. */
export function matcher(pattern: string): (address: string) => boolean {
  const pieces = Array.from(pattern.matchAll(/\[[^\]]*\]|\{[^}]*\}|\*+|[^]/g), ([source]) => {
    if (source === "[" || source === "{") throw new InputError(`the pattern ${quote(pattern)} leaves ${source} open`);
    return pieceOf(source);
  });
  return (address) => {
    let places = [0];
    for (const piece of pieces) {
      places = [...new Set(places.flatMap((at) => piece(address, at)))];
      if (places.length === 0) return false;
    }
    return places.includes(address.length);
  };
}

function pieceOf(source: string): Piece {
  if (source === "?") return oneOf(() => true);
  if (source.startsWith("[")) {
    const negated = source[1] === "!";
    const ranges = [...source.slice(negated ? 2 : 1, -1).matchAll(/([^])(?:-([^]))?/g)];
    return oneOf((letter) => negated !== ranges.some(([, first, last = first]) => letter >= first && letter <= last));
  }
  if (source.startsWith("*")) {
    return (address, at) => Array.from({ length: `${address}/`.indexOf("/", at) - at + 1 }, (_, i) => at + i);
  }
  const words = source.startsWith("{") ? source.slice(1, -1).split(",") : [source];
  return (address, at) => words.filter((word) => address.startsWith(word, at)).map((word) => at + word.length);
}

function oneOf(admits: (letter: string) => boolean): Piece {
  return (address, at) => at < address.length && address[at] !== "/" && admits(address[at]) ? [at + 1] : [];
}
