/** A program that never ends its line must not fill the memory. */
const MAX_CHARACTERS = 16 * 1024 * 1024;

export async function* linesOf(stream: ReadableStream<Uint8Array>): AsyncGenerator<string, void> {
  const decoder = new TextDecoder();
  let rest = "";
  for await (const bytes of stream) {
    const [first, ...others] = decoder.decode(bytes, { stream: true }).split("\n");
    const lines = [rest + first, ...others];
    rest = lines.pop()!.slice(0, MAX_CHARACTERS);
    yield* lines;
  }
  if (rest !== "") yield rest;
}
