import assert from "node:assert/strict";
import { behindDoor } from "../../../core/http_guards.ts";
import { logFor } from "../../../core/log.ts";
import { VirtualClock } from "../../../core/virtual_clock.ts";
import { as } from "./client.ts";

const operator = { username: "curator", password: "right" };
const viewer = { username: "guide", password: "right too" };

/** The door of the console and of the gazers' pictures, with no socket and in virtual time. */
function door() {
  const clock = new VirtualClock();
  const handler = behindDoor({ logins: { operator, viewer }, clock, log: logFor("", () => {}) }, () => new Response());
  const knock = async (hostname: string, login: typeof operator) => {
    const request = new Request("http://localhost/", { headers: { Host: "localhost", ...as(login) } });
    const remoteAddr = { transport: "tcp", hostname, port: 1 } as const;
    return (await handler(request, { remoteAddr, completed: Promise.resolve() })).status;
  };
  const guess = (hostname: string, n: number) => knock(hostname, { ...operator, password: `guess ${n}` });
  return { clock, knock, guess };
}

Deno.test("ten wrong guesses shut out their address for a minute, and no other", async () => {
  const { clock, knock, guess } = door();
  for (let n = 0; n < 9; n++) assert.equal(await guess("a", n), 401);
  assert.equal(await knock("a", viewer), 200, "a viewer's login does not win its holder more guesses");
  assert.equal(await guess("a", 9), 401);
  assert.deepEqual([await guess("a", 10), await knock("a", operator), await knock("b", operator)], [429, 429, 200]);
  await clock.advance(59_000);
  assert.equal(await knock("a", operator), 429);
  await clock.advance(1000);
  assert.equal(await knock("a", operator), 200);
});

Deno.test("a kiosk that repeats an old password shuts out nobody", async () => {
  const { knock, guess } = door();
  for (let i = 0; i < 50; i++) assert.equal(await guess("a", 0), 401);
  assert.equal(await knock("a", operator), 200);
});

Deno.test("a new address for each guess wins only so many", async () => {
  const { guess } = door();
  let judged = 0;
  for (let n = 0; n < 500; n++) judged += Number(await guess(`address ${n}`, n) === 401);
  assert.equal(judged, 110);
});

Deno.test("a viewer's flood of requests is cut to 300 a second, and does not count against the operator", async () => {
  const { clock, knock } = door();
  let answered = 0;
  for (let i = 0; i < 400; i++) answered += Number(await knock("a", viewer) === 200);
  assert.equal(answered, 300);
  assert.equal(await knock("a", operator), 200);
  await clock.advance(10);
  assert.equal(await knock("a", viewer), 200);
});
