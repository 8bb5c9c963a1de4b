import { quote } from "./errors.ts";

/** Longer than any key or name. Comparing costs the product of two lengths. */
const MAX_LENGTH = 80;

/** The known word that a mistyped one most likely meant, if any is close. */
export function closest(word: string, known: Iterable<string>): string | undefined {
  const typed = word.slice(0, MAX_LENGTH).toLowerCase();
  let best: string | undefined;
  let least = typed.length < 2 ? 1 : Math.max(1, Math.floor(typed.length / 3)) + 1;
  for (const candidate of known) {
    const right = candidate.slice(0, MAX_LENGTH).toLowerCase();
    // Leaving the unit off a key is as likely as one slip of the finger.
    const distance = right.startsWith(`${typed}_`) ? 1 : edits(typed, right);
    if (distance < least) {
      best = candidate;
      least = distance;
    }
  }
  return best;
}

/** The end of a message about an unknown word: a suggestion, or else the choices if they are few. */
export function suggestion(word: string, known: readonly string[]): string {
  const meant = closest(word, known);
  if (meant !== undefined) return `; did you mean ${quote(meant)}?`;
  return known.length > 0 && known.length <= 12 ? `; the choices are ${known.join(", ")}` : "";
}

/** Insertions, deletions, substitutions and swaps of neighbours (optimal string alignment). */
function edits(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    rows[i] = row;
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
  }
  return rows[a.length][b.length];
}
