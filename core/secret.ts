import { createHash, timingSafeEqual } from "node:crypto";
import { resolve } from "node:path";
import { z } from "zod";
import { InputError } from "./errors.ts";
import { guarded } from "./redaction.ts";
import { readText } from "./text.ts";

/** Where a secret is kept. The secret itself never stands in a site file. */
export type SecretSource = { readonly file: string } | { readonly env: string };

export const secretSource: z.ZodType<SecretSource> = z.union([
  z.strictObject({ file: z.string().min(1) }),
  z.strictObject({ env: z.string().regex(/^\w+$/) }),
], { error: "must say where the secret is kept: { file: PATH } or { env: VARIABLE }" });

/** Fetches a secret. A relative path starts at `folder`, and the blank space that editors add at the end is not part of it. */
export async function readSecret(source: SecretSource, folder: string, what = "a password"): Promise<string> {
  if ("env" in source) {
    const secret = Deno.env.get(source.env);
    if (!secret) throw new InputError(`the environment variable ${source.env} must hold ${what}, and is not set`);
    return guarded(secret);
  }
  const file = resolve(folder, source.file);
  const secret = (await readText(file, { max_mb: 1 })).trimEnd();
  if (secret === "") throw new InputError({ file, message: `must hold ${what}, and is empty` });
  return guarded(secret);
}

export interface Credentials {
  readonly username: string;
  readonly password: string;
}

/** Compares in a time that says nothing about where the two differ. */
export function sameCredentials(a: Credentials, b: Credentials): boolean {
  const digest = ({ username, password }: Credentials): Uint8Array =>
    createHash("sha256").update(JSON.stringify([username, password])).digest();
  return timingSafeEqual(digest(a), digest(b));
}
