// The one test command: installs the Debian and conda-forge packages that the tests need where it can, then runs them.
// With --long it runs the long ones instead, of which those in tests/long/ need more packages.
import { isAvailable, LONG_PACKAGES } from "./long/needs.ts";
import { CONDA_PACKAGES, CONDA_PREFIX, PACKAGES, ROOT, which } from "./needs.ts";
import { chooseTests, LONG_FOLDER } from "./suites.ts";

const NEEDED = chooseTests(Deno.args).files.some((file) => file.startsWith(LONG_FOLDER))
  ? { ...PACKAGES, ...LONG_PACKAGES }
  : PACKAGES;

async function succeeds(program: string, ...args: string[]) {
  const env = { DEBIAN_FRONTEND: "noninteractive" };
  return (await new Deno.Command(program, { args, env, stdin: "null" }).spawn().status).success;
}

async function installFromDebian() {
  const absent = () => [
    ...new Set(Object.entries(NEEDED).filter(([name]) => !isAvailable(name)).flatMap(([, debs]) => debs.split(" "))),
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

async function installFromCondaForge() {
  const isComplete = () => Object.keys(CONDA_PACKAGES).every(isAvailable);
  if (isComplete()) return;
  const create = ["create", "-y", "-q", "-p", CONDA_PREFIX, "--override-channels", "-c", "conda-forge"];
  const args = [...create, ...Object.values(CONDA_PACKAGES)];
  if (which("micromamba")) await succeeds("micromamba", ...args);
  if (!isComplete()) console.log(`Some tests will be skipped. To run them all:\n  micromamba ${args.join(" ")}`);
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

await installFromDebian();
await installFromCondaForge();
const folder = Deno.makeTempDirSync({ prefix: "t" });
const [program, ...before] = [...inMemory(folder), Deno.execPath()];
const args = [...before, "run", "--quiet", "--allow-all", "tests/lanes.ts", ...Deno.args];
const { code } = await new Deno.Command(program, { args, cwd: ROOT }).spawn().status;
Deno.removeSync(folder, { recursive: true });
Deno.exit(code);
