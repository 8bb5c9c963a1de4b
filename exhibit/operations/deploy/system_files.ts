// What root installs on a host: systemd units, udev rules and chrony's settings.
import { isIP } from "node:net";
import { isAbsolute, join } from "node:path";
import { pathToFileURL } from "node:url";
import { agentsOn } from "../../site/references.ts";
import type { Host, Site } from "../../site/site.ts";
import { quoted } from "../tools.ts";
import { deviceAccess, udevRules } from "./device_access.ts";
import { type Kiosk, kiosksOf, TRUST_DATABASE } from "./kiosks.ts";
import { unitName } from "./layout.ts";

export interface Setting {
  readonly site: Site;
  readonly host: Host;
  /** The host's folder, and its state folder. */
  readonly root: string;
  readonly state: string;
  /** Whose the folder is. */
  readonly owner: string;
}

const HEADING = "# Written by innervate deploy.";
/** The user that runs a deployment whose folder belongs to root. */
const OWN_USER = "innervate";
const PRIVATE_NETWORKS = ["10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16"];

const userOf = ({ owner }: Setting): string => owner === "root" ? OWN_USER : owner;
/** In a unit, where `%` starts a specifier. */
const word = (text: string): string => JSON.stringify(text.replaceAll("%", "%%"));

/** The folders that the host's agents write in, and that the site file names in full. */
function outputFolders({ site, host }: Setting): string[] {
  const folders = agentsOn(site, host.name).flatMap(({ kind, config }) => kind.needs?.(config, site).writes ?? []);
  return folders.filter(isAbsolute);
}

function service(setting: Setting): string {
  const { site, host, root, state } = setting;
  const { allowed, groups } = deviceAccess(site, host);
  // With the dash, a folder on a disk that is not there does not keep the whole host from starting.
  const optional = outputFolders(setting).map((folder) => `-${folder}`);
  const writes = new Set([`${root}/run`, `${root}/cache`, `${root}/state`, state, ...optional]);
  return `${HEADING}
[Unit]
Description=Innervate: ${host.name} of ${site.name}
After=network.target
RequiresMountsFor=${word(root)} ${word(state)}
StartLimitIntervalSec=0

[Service]
Type=notify
# The keeper starts the supervisor, which is the one that notifies.
NotifyAccess=all
ExecStart=${word(`${root}/keeper`)}
TimeoutStartSec=180
WatchdogSec=45
Restart=always
RestartSec=1
KillMode=mixed
TimeoutStopSec=25
# One agent that is killed for its memory is started again, and the others run on.
OOMPolicy=continue

User=${userOf(setting)}
SupplementaryGroups=${groups.join(" ")}
UMask=0027
NoNewPrivileges=yes
CapabilityBoundingSet=
ProtectSystem=strict
ProtectHome=read-only
ReadWritePaths=${[...writes].map(word).join(" ")}
PrivateTmp=yes
DevicePolicy=closed
# A number stands for all devices of one driver, as /proc/devices lists them once it is loaded.
${allowed.map((name) => `DeviceAllow=${name} rw\n`).join("")}\
ProtectKernelTunables=yes
ProtectKernelModules=yes
ProtectKernelLogs=yes
ProtectControlGroups=yes
ProtectHostname=yes
ProtectProc=invisible
RestrictAddressFamilies=AF_UNIX AF_INET AF_INET6 AF_NETLINK
RestrictNamespaces=yes
RestrictSUIDSGID=yes
LockPersonality=yes
SystemCallArchitectures=native
SystemCallFilter=~@clock @cpu-emulation @debug @module @mount @obsolete @raw-io @reboot @swap
SystemCallErrorNumber=EPERM

[Install]
WantedBy=multi-user.target
`;
}

function kiosk(setting: Setting, { origin, page, left, trust, startPage }: Kiosk, name: string): string {
  const { site, host, root } = setting;
  const deployed = (file: string): string => join(root, "current", file);
  const certificate = trust && word(deployed(trust.file));
  const trusting = certificate && `WorkingDirectory=~
ExecStartPre=/bin/mkdir -p ${TRUST_DATABASE}
ExecStartPre=/usr/bin/certutil -A -d sql:${TRUST_DATABASE} -n innervate-${site.name} -t C,, -i ${certificate}
`;
  // Without the login, a refusal is the sign that the console is up.
  const probe = [startPage ? [] : "--fail", certificate ? `--cacert ${certificate}` : []].flat();
  const first = startPage ? pathToFileURL(deployed(startPage)).href : origin + page;
  return `${HEADING}
[Unit]
Description=Innervate: a kiosk of ${site.name}
After=display-manager.service ${unitName(site.name, host.name)}
StartLimitIntervalSec=0

[Service]
User=${userOf(setting)}
Environment=DISPLAY=:0
# A new profile each time, so that it never offers to restore a page.
RuntimeDirectory=${name}
${trusting ?? ""}\
# A browser that starts too soon would show an error for ever.
ExecStartPre=${["/usr/bin/curl", "--silent", ...probe].join(" ")} --output /dev/null ${origin}/
ExecStartPre=-/usr/bin/xset s off -dpms
# The desktop's sound server is found by XDG_RUNTIME_DIR. systemd has no specifier for this user's id.
ExecStart=/bin/sh -c 'XDG_RUNTIME_DIR=/run/user/$$(id -u) exec "$$@"' sh \\
  /usr/bin/chromium --kiosk --no-first-run --noerrdialogs --autoplay-policy=no-user-gesture-required \\
  --user-data-dir=%t/${name} --window-position=${left},0 ${word(first)}
Restart=always
RestartSec=3

[Install]
WantedBy=graphical.target
`;
}

/** The broker's host is the one that all can reach. With no internet it serves its own time, which keeps them together. */
function chronyConfig({ site: { broker, hosts, agents, timekeeper }, host }: Setting): string {
  const name = broker.mosquitto_on ?? broker.embedded_on ?? agents.find(({ id }) => id === timekeeper)!.host;
  const address = hosts.find((each) => each.name === name)!.address ??
    ((broker.mosquitto_on ?? broker.embedded_on) && broker.url.host);
  if (host.name !== name) {
    return `${HEADING}\n${address ? `server ${address} iburst minpoll 2 maxpoll 4 prefer trust\n` : ""}`;
  }
  const others = hosts.filter((each) => each.name !== name).flatMap(({ address = "" }) =>
    isIP(address) ? address : PRIVATE_NETWORKS
  );
  return [HEADING, "local stratum 10", ...[...new Set(others)].map((each) => `allow ${each}`), ""].join("\n");
}

/** The contents of a host's system files, by name. */
export function systemFiles(setting: Setting): Map<string, string> {
  const { site, host } = setting;
  const stem = unitName(site.name, host.name).replace(".service", "");
  return new Map([
    [`${stem}.service`, service(setting)],
    ...kiosksOf(site, host).map((each) => {
      const name = `${stem}--kiosk-${each.number}`;
      return [`${name}.service`, kiosk(setting, each, name)] as const;
    }),
    [`90-${stem}.rules`, [HEADING, ...udevRules(host), ""].join("\n")],
    [`${stem}.conf`, chronyConfig(setting)],
  ]);
}

/** `digest` is left behind, for `deploy` to tell when they have changed. */
export function installer(setting: Setting, digest: string): string {
  const { site, host, root, state } = setting;
  const stem = unitName(site.name, host.name).replace(".service", "");
  const user = userOf(setting);
  return `#!/bin/sh
${HEADING} Run it as root, to have this host start by itself.
set -eu
cd "$(dirname "$0")"
root=${quoted(root)}
id ${quoted(user)} >/dev/null 2>&1 || useradd --system --create-home ${quoted(user)}
for unit in /etc/systemd/system/${stem}.service /etc/systemd/system/${stem}--kiosk-*.service; do
  [ ! -e "$unit" ] || { systemctl disable --now "$(basename "$unit")" && rm "$unit"; }
done
"$root/keeper" stop
# From now on its output is in the journal, and deploy must not quote this log.
rm -f "$root/run/keeper.log"
mkdir -p ${quoted(state)}
chown -hR ${quoted(user)}: "$root" ${quoted(state)}
for folder in ${outputFolders(setting).map(quoted).join(" ")}; do
  [ -e "$folder" ] || install -d -o ${quoted(user)} "$folder"
done
install -m 644 ./*.rules /etc/udev/rules.d/
udevadm control --reload
udevadm trigger --settle --subsystem-match=tty --subsystem-match=usb-serial --subsystem-match=video4linux
install -m 644 ./*.service /etc/systemd/system/
systemctl daemon-reload
systemctl enable --now --no-block *.service
install -D -m 644 -t /etc/chrony/conf.d ./*.conf
systemctl restart chrony
# An empty unit, as a power cut can leave it, would never start. The digest says that all is in place, so it comes last.
sync
echo ${digest} >"$root/run/system"
sync "$root/run/system" "$root/run"
`;
}
