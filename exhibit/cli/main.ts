import { run } from "./program.ts";

Deno.exit(await run(Deno.args));
