// Run by ola_test.ts, in a network namespace that has only loopback. Prints what OLA reads back from the lights agent.
import { scratch } from "../../needs.ts";
import { stranger } from "../../support/brokers.ts";
import { launch, startInnervate } from "../../support/cli.ts";
import { repeatUntil, sleep, until } from "../../support/waiting.ts";
import { mac, siteText } from "./stage.ts";

if (Deno.networkInterfaces().some(({ name }) => name !== "lo")) throw new Error("this is not a namespace of its own");
const run = async (program: string, ...args: string[]) => await launch(program, args).done;
await run("ip", "link", "set", "lo", "up", "multicast", "on");
await run("ip", "route", "add", "224.0.0.0/4", "dev", "lo");
// OLA's sACN plugin will not take a device that is flagged as loopback, so it is given one that leads nowhere.
await run("ip", "link", "add", "idle", "type", "veth", "peer", "name", "idle-end");
await run("ip", "address", "add", "10.0.0.1/24", "dev", "idle");
for (const device of ["idle", "idle-end"]) await run("ip", "link", "set", device, "up");

using folder = scratch();
folder.write("ola-artnet.conf", "enabled = true\nip = 127.0.0.1\nuse_loopback = true\nnet = 1\nsubnet = 2\n");
folder.write("ola-e131.conf", "enabled = true\nip = 10.0.0.1\n");
// It refuses to run as root.
const asUser = ["--map-user=1000", "--map-group=1000"];
await using olad = launch("unshare", [...asUser, "olad", "-c", folder.path, "--no-register-with-dns-sd"]);
const devices = await until("OLA to start", async () => {
  const { stdout } = await run("ola_dev_info");
  return /ArtNet/.test(stdout) && /E1\.31/.test(stdout) && stdout;
}).catch(() => Promise.reject(new Error(olad.output.stderr)));
const patch = (name: string, port: number, universe: number) =>
  run(
    "ola_patch",
    "-i",
    "-d",
    new RegExp(`Device (\\d+): ${name}`).exec(devices)![1],
    "-p",
    `${port}`,
    "-u",
    `${universe}`,
  );
await patch("ArtNet", 0, 3);
await patch("E1.31", 0, 7);
await patch("E1.31", 1, 300);

const universes = {
  a: { protocol: "artnet", link: "udp:127.0.0.1:6454", number: 0x123 },
  b: { protocol: "sacn", link: "udp:127.0.0.1:5568", number: 7 },
  c: { protocol: "sacn", number: 300, interface: "10.0.0.1" },
};
const ambient = Object.fromEntries(
  ["a", "b", "c"].map((universe) => [universe, { fixture: "rgb", universe, address: 510 }]),
);
const lights = { universes, ambient, fingers: { one: mac(1) }, house: [1, 2, 3] };
await using up = startInnervate(["up", folder.write("site.yaml", siteText(lights)), "--state", folder.path, "--json"]);
await up.ready();
const read = () =>
  Promise.all([3, 7, 300].map(async (u) => (await (await fetch(`http://127.0.0.1:9090/get_dmx?u=${u}`)).json()).dmx));
const readWhen = (what: string, holds: (all: number[][]) => boolean) =>
  until(what, async () => {
    const all = await read();
    return holds(all) && all;
  }).catch(read);

const house = await readWhen("the house colour", (all) => all.every((dmx) => dmx[511] === 3));
await using hands = await stranger(1883);
const override = (fixture: string, look: object) =>
  hands.publish("innervate/lab/lights/override", JSON.stringify({ fixture, look }));
// The lights send before they have reached the broker.
await repeatUntil("the beam", () => override("one", { x_m: 5, y_m: 0 }), async () => (await read())[0][1] === 255);
// By now the sequence numbers are on their way to wrapping, and OLA must still take frames after they have.
await sleep(4000);
for (const fixture of ["a", "b", "c"]) await override(fixture, { colour: [255, 128, 7] });
const show = await readWhen("the colour", (all) => all.every((dmx) => dmx[509] === 255));
await up.stop();
const stopped = await readWhen("the stop", ([dmx]) => dmx[1] === 0);
console.log(JSON.stringify({ house, show, stopped }));
