// A PC under QEMU's software emulation. Its network reaches nothing, and QEMU runs in a namespace with no way out.
import assert from "node:assert/strict";
import { once } from "node:events";
import fs from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { runTool } from "../../../exhibit/operations/tools.ts";
import type { launch } from "../../support/cli.ts";
import type { NetworkNamespace } from "../../support/namespace.ts";
import { sleep } from "../../support/waiting.ts";

/** On the namespace's loopback. */
export const SSH_PORT = 2222;

/** Only keeps a broken test from hanging. An emulated processor is some fifty times slower than a real one. */
export const GUEST_PATIENCE_MS = 3_000_000;
const POLL_MS = 5000;

export class Guest {
  readonly sshConfig: string;
  /** The private key that root accepts. */
  readonly key: string;
  /** The file that gets what the guest sends through its USB serial adapter. */
  readonly sentByUsb: string;
  #qemu: ReturnType<typeof launch> | undefined;

  constructor(readonly image: string, readonly folder: string, readonly network: NetworkNamespace) {
    this.sshConfig = join(folder, "ssh_config");
    this.key = join(folder, "key");
    this.sentByUsb = join(folder, "usb-serial");
  }

  /** Its disk is a layer over the image, which stays as it is. */
  static async create(image: string, folder: string, network: NetworkNamespace) {
    const guest = new Guest(image, folder, network);
    const base = ["-F", "raw", "-b", join(image, "disk.img")];
    await runTool("qemu-img", ["create", "-f", "qcow2", ...base, join(folder, "disk.qcow2")]);
    await runTool("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-f", guest.key]);
    const settings = [
      `IdentityFile ${guest.key}`,
      `UserKnownHostsFile ${join(folder, "known_hosts")}`,
      "StrictHostKeyChecking accept-new",
      "LogLevel ERROR",
      // Logging in takes an emulated processor longer than `deploy` waits, so each user keeps one connection.
      "ControlMaster auto",
      "ControlPersist yes",
      `ControlPath ${join(folder, "ssh-%r")}`,
      "KexAlgorithms curve25519-sha256",
    ];
    fs.writeFileSync(guest.sshConfig, settings.join("\n"));
    return guest;
  }

  /** Resolves once root can log in. */
  async powerOn() {
    const options = [
      ["-accel", "tcg"],
      // The guest's clock counts instructions, as at 1 GHz. So its deadlines hold however slow or busy this machine is.
      ["-icount", "shift=0"],
      ["-machine", "q35"],
      ["-cpu", "Nehalem"],
      ["-m", "4G"],
      ["-display", "none"],
      ["-vga", "std"],
      ["-kernel", join(this.image, "vmlinuz")],
      ["-initrd", join(this.image, "initrd.img")],
      ["-append", "root=/dev/vda ro console=ttyS0 quiet mitigations=off norandmaps"],
      ["-drive", "file=disk.qcow2,if=virtio"],
      ["-netdev", `user,id=wired,restrict=on,hostfwd=tcp:127.0.0.1:${SSH_PORT}-10.0.2.15:22`],
      ["-device", "virtio-net-pci,netdev=wired"],
      ["-device", "virtio-rng-pci"],
      ["-device", "qemu-xhci"],
      ["-fw_cfg", `name=opt/innervate/key,file=${this.key}.pub`],
      ["-serial", "file:console.log"],
      ["-qmp", "unix:qmp,server=on,wait=off"],
    ];
    this.#qemu = this.network.start("qemu-system-x86_64", ["-nodefaults", ...options.flat()], { cwd: this.folder });
    const hasBooted = this.until("the guest to boot", "true");
    const ended = await Promise.race([hasBooted.then(() => undefined), this.#qemu.done]);
    assert.equal(ended, undefined, `QEMU ended: ${ended?.stderr}`);
  }

  /** Whatever the guest has not yet written to its disk is lost. */
  async cutPower() {
    const qemu = this.#qemu;
    this.#qemu = undefined;
    await qemu?.stop("SIGKILL");
  }

  /** Runs a shell command, whether or not it succeeds. */
  attempt(command: string, user = "root") {
    const options = ["BatchMode=yes", "ConnectTimeout=60"].flatMap((option) => ["-o", option]);
    const args = ["-F", this.sshConfig, ...options, "-p", `${SSH_PORT}`, `${user}@127.0.0.1`, command];
    return this.network.start("ssh", args).done;
  }

  /** Resolves to what a shell command printed. */
  async run(command: string, user = "root") {
    const { code, stdout, stderr } = await this.attempt(command, user);
    assert.equal(code, 0, `${command}: ${stdout}${stderr}`);
    return stdout.trim();
  }

  /** Repeats a shell command until it succeeds, with pauses that leave the guest time for its work. */
  async until(what: string, command: string) {
    const deadline_ms = performance.now() + GUEST_PATIENCE_MS;
    while (this.#qemu && performance.now() < deadline_ms) {
      const { code, stdout } = await this.attempt(command);
      if (code === 0) return stdout.trim();
      await sleep(POLL_MS);
    }
    throw new Error(`gave up waiting for ${what}`);
  }

  /** QEMU's adapter is an FTDI FT232BM, 0403:6001. */
  async plugInSerialAdapter(serial: string) {
    await this.#qmp("chardev-add", { id: "sent", backend: { type: "file", data: { out: this.sentByUsb } } });
    await this.#qmp("device_add", { driver: "usb-serial", chardev: "sent", serial, "always-plugged": true });
  }

  /** Gives one command of the QEMU Machine Protocol. */
  async #qmp(execute: string, args: object) {
    const socket = connect(join(this.folder, "qmp"));
    await once(socket, "connect");
    socket.write(JSON.stringify({ execute: "qmp_capabilities" }));
    socket.write(JSON.stringify({ execute, arguments: args, id: execute }));
    try {
      for await (const line of createInterface(socket)) {
        const { id, error } = JSON.parse(line);
        assert.equal(error, undefined, `${execute}: ${error?.desc}`);
        if (id === execute) return;
      }
      throw new Error(`QEMU did not answer ${execute}`);
    } finally {
      socket.destroy();
    }
  }

  [Symbol.asyncDispose]() {
    return this.cutPower();
  }
}
