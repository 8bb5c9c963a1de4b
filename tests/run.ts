// The one test command: installs the Debian packages that the tests need where it can, then runs them.
import { isInstalled, PACKAGES, ROOT, which } from "./needs.ts";

async function succeeds(program: string, ...args: string[]) {
  const env = { DEBIAN_FRONTEND: "noninteractive" };
  return (await new Deno.Command(program, { args, env, stdin: "null" }).spawn().status).success;
}

async function installMissing() {
  const absent = () => [
    ...new Set(Object.entries(PACKAGES).filter(([name]) => !isInstalled(name)).flatMap(([, debs]) => debs.split(" "))),
  ];
  const missing = absent();
  if (missing.length === 0) return;
  const install = ["apt-get", "install", "-y", "--no-install-recommends", ...missing];
  const [asRoot, ...prefix] = Deno.uid() === 0 ? ["env"] : ["sudo", "-n"];
  if (which("apt-get") && which(asRoot) && await succeeds(asRoot, ...prefix, "true")) {
    console.log(`Installing the Debian packages that the tests need: ${missing.join(" ")}`);
    await succeeds(asRoot, ...prefix, "apt-get", "update", "-qq");
    await succeeds(asRoot, ...prefix, ...install, "-qq");
  }
  if (absent().length > 0) console.log(`Some tests will be skipped. To run them all:\n  sudo ${install.join(" ")}`);
}

await installMissing();
const args = ["test", "--allow-all", "--no-check", "--parallel", ...Deno.args.length > 0 ? Deno.args : ["tests"]];
const child = new Deno.Command(Deno.execPath(), { args, cwd: ROOT, stdout: "piped" }).spawn();
let tail = "";
for await (const bytes of child.stdout) {
  for (let rest = bytes; rest.length > 0;) rest = rest.subarray(await Deno.stdout.write(rest));
  tail = (tail + new TextDecoder().decode(bytes)).slice(-2000);
}
const { code } = await child.status;
const count = (word: string) => Number([...tail.matchAll(new RegExp(`\\| (\\d+) ${word}`, "g"))].at(-1)?.[1] ?? 0);
console.log(`${count("passed")} passed, ${count("failed")} failed`);
if (count("ignored") > 0) console.log(`${count("ignored")} skipped`);
Deno.exit(code || Number(Boolean(Deno.env.get("CI")) && count("ignored") > 0));
