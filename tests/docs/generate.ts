import { derivedPages } from "./reference.ts";

for await (const { file, text } of derivedPages()) Deno.writeTextFileSync(file, text);
