import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Server } from "../../brain/bridge/server.ts";
import { RealClock } from "../../core/clock.ts";
import type { AgentContext } from "../../mqtt/agent.ts";
import { cuts, holds, pieces } from "./arbitraries.ts";

Deno.test("the bridge hears a client's lines whole and in order, however they end and are cut up", async () => {
  const heard: string[] = [];
  const context = { clock: new RealClock(), signal: new AbortController().signal } as unknown as AgentContext;
  const config = { host: "127.0.0.1", port: 0 } as Parameters<typeof Server.open>[0];
  using server = await Server.open(config, (text) => Promise.resolve(heard.push(text) < 0), context);
  const line = fc.tuple(fc.string({ unit: "grapheme" }), fc.constantFrom("\n", "\r\n", "\r", "\n\n"));
  await holds([fc.array(line, { maxLength: 6 }), cuts], async (lines, cuts) => {
    heard.length = 0;
    const socket = await Deno.connect({ hostname: "127.0.0.1", port: Number(server.address.split(":")[1]) });
    socket.setNoDelay(true);
    const bytes = new TextEncoder().encode(lines.map(([text, end]) => `<${text}>${end}`).join(""));
    for (const piece of pieces(bytes, cuts)) await socket.write(piece).then(() => context.clock.sleep(1));
    await socket.closeWrite();
    await new Response(socket.readable).bytes();
    assert.deepEqual(heard, lines.map(([text]) => `<${text}>`));
  }, 60);
});
