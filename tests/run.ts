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

/**
 * The words that run a command with its temporary files in memory, where that is allowed and there is room. The tests
 * unpack a dozen releases, and on some disks removing those takes minutes. Deno's permissions rule out /dev/shm.
 */
function inMemory(folder: string) {
  const script = 'mount -t tmpfs tmpfs "$0" && TMPDIR="$0" exec "$@"';
  const words = ["unshare", "--mount", "sh", "-c", script, folder];
  const isPossible = which("unshare") && Deno.systemMemoryInfo().available > 8e9 &&
    new Deno.Command(words[0], { args: [...words.slice(1), "true"] }).outputSync().success;
  return isPossible ? words : [];
}

await installMissing();
const folder = Deno.makeTempDirSync({ prefix: "t" });
const [program, ...before] = [...inMemory(folder), Deno.execPath()];
const args = ["test", "--allow-all", "--no-check", "--parallel", ...Deno.args.length > 0 ? Deno.args : ["tests"]];
const child = new Deno.Command(program, { args: [...before, ...args], cwd: ROOT, stdout: "piped" }).spawn();
let tail = "";
for await (const bytes of child.stdout) {
  for (let rest = bytes; rest.length > 0;) rest = rest.subarray(await Deno.stdout.write(rest));
  tail = (tail + new TextDecoder().decode(bytes)).slice(-2000);
}
const { code } = await child.status;
Deno.removeSync(folder);
const count = (word: string) => Number([...tail.matchAll(new RegExp(`\\| (\\d+) ${word}`, "g"))].at(-1)?.[1] ?? 0);
console.log(`${count("passed")} passed, ${count("failed")} failed`);
if (count("ignored") > 0) console.log(`${count("ignored")} skipped`);
Deno.exit(code || Number(Boolean(Deno.env.get("CI")) && count("ignored") > 0));
