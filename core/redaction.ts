/** A shorter secret would be found in ordinary words, and blanking those would give it away. */
const MIN_SECRET_LENGTH = 6;
const secrets = new Set<string>();

/** Marks a text as one that this process must never log or show, and returns it. */
export function guarded(secret: string): string {
  if (secret.length >= MIN_SECRET_LENGTH) {
    secrets.add(secret).add(encodeURIComponent(secret)).add(JSON.stringify(secret).slice(1, -1));
  }
  return secret;
}

/** The text without any guarded secret, and without the login of any address. */
export function redacted(text: string): string {
  return [...secrets].reduce((rest, secret) => rest.replaceAll(secret, "[secret]"), text)
    .replace(/:\/\/[^\s/@]{1,400}@/g, "://[secret]@");
}
