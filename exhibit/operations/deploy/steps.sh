# What `deploy` and `rollback` do on a host: sh -c "$(cat steps.sh)" sh FOLDER STEP ARGUMENT...
# The power may fail between any two commands. So what a name leads to is synced before the name is given, and every
# step syncs what it has done before it says that it is done.
set -eu
umask 022
root=$1 step=$2
shift 2
KEPT_DEPLOYMENTS=3

current() { basename "$(readlink run/current || true)"; }
is_kept() { [ -e run/keeper.lock ] && ! flock -n run/keeper.lock true; }
wake() { ! is_kept || kill -USR1 "$(cat run/keeper.pid)" 2>/dev/null || true; }
# What root unpacks must belong to the user that the service runs as.
own() { [ "$(id -u)" != 0 ] || chown -hR --reference=. "$@"; }
point_at() {
  if [ -n "$1" ]; then
    ln -sfn "../deployments/$1" run/next
    sync run
    mv -T run/next run/current
  else
    rm -f run/current
  fi
  sync run
}
end_trial() {
  rm -f run/trial
  sync run
}
keep() {
  if is_kept || [ -e "/etc/systemd/system/$1" ]; then wake; else
    setsid -f ./keeper </dev/null >>run/keeper.log 2>&1
  fi
}
install_keeper() {
  cp "deployments/$1/keeper" keeper.new
  sync keeper.new
  mv keeper.new keeper
  sync .
}
# Half of a release must never be taken for a whole one, so a folder loses its name before any of its files.
discard() {
  rm -rf "$(dirname "$1")/.outgoing"
  mv -T "$1" "$(dirname "$1")/.outgoing"
  sync "$(dirname "$1")"
  rm -rf "$(dirname "$1")/.outgoing"
}

case $step in
survey) # UNIT. Changes nothing.
  echo "platform=$(uname -sm)"
  echo "names=$(uname -n) $(hostname -I 2>/dev/null || true)"
  ! command -v certutil >/dev/null || echo certutil=yes
  [ -x /usr/sbin/mosquitto ] || command -v mosquitto >/dev/null && echo mosquitto=yes
  [ ! -e "/etc/systemd/system/$1" ] || echo installed=yes
  near=$root
  while [ ! -e "$near" ]; do near=$(dirname "$near"); done
  [ ! -d "$near" ] || [ ! -w "$near" ] || echo writable=yes
  echo "free_kb=$(df -Pk "$near" | awk 'NR == 2 { print $4 }')"
  cd "$root" 2>/dev/null || { echo "owner=$(id -un)"; exit; }
  echo "owner=$(stat -c %U .)"
  echo "current=$(current)"
  echo "previous=$(cat run/current/previous 2>/dev/null || true)"
  echo "identity=$(cat run/current/identity 2>/dev/null || true)"
  echo "deployments=$(ls deployments 2>/dev/null | tr '\n' ' ')"
  echo "releases=$(ls releases 2>/dev/null | tr '\n' ' ')"
  echo "system=$(cat run/system 2>/dev/null || true)"
  echo "status=$(cat run/status.json 2>/dev/null || true)"
  ! is_kept || echo kept=yes
  [ ! -e run/trial ] || echo trial=yes
  ;;
unpack) # NAME SHA256, with the archive on standard input.
  mkdir -p "$root/releases"
  cd "$root"
  rm -rf releases/.incoming
  mkdir releases/.incoming
  trap 'rm -rf releases/.incoming' EXIT
  cat >releases/.incoming/archive
  echo "$2  releases/.incoming/archive" | sha256sum -c --status || { echo "the archive arrived damaged" >&2; exit 1; }
  tar -xzf releases/.incoming/archive --no-same-owner -C releases/.incoming
  own releases
  sync -f releases
  mv -T "releases/.incoming/$1" "releases/$1"
  sync releases
  ;;
stage) # ID, with its files on standard input.
  cd "$root"
  mkdir -p deployments state/recordings cache run
  rm -rf deployments/.incoming
  mkdir deployments/.incoming
  tar -xpf - --no-same-owner -C deployments/.incoming
  sync -f deployments
  mv -T deployments/.incoming "deployments/$1"
  "deployments/$1/prepare" >/dev/null || { discard "deployments/$1"; echo "the release does not run there" >&2; exit 1; }
  own deployments state cache run
  sync -f deployments
  ;;
switch) # ID UNIT
  cd "$root"
  previous=$(current)
  echo "$previous" >"deployments/$1/previous"
  mkdir "deployments/$1/state-before"
  (cd state && for file in */*.json; do [ ! -e "$file" ] || cp --parents "$file" "../deployments/$1/state-before"; done)
  [ -n "$previous" ] || { install_keeper "$1" && ln -sfn run/current current; }
  rm -f run/crashes
  echo "$previous" >run/trial.new
  own run "deployments/$1"
  sync -f run
  # The keeper counts from the file's time, and syncing may have taken long.
  touch -c run/trial.new
  mv run/trial.new run/trial
  sync run
  point_at "$1"
  keep "$2"
  ;;
watch) # Tells the keeper that the trial is being watched.
  cd "$root"
  touch -c run/trial
  echo "current=$(current)"
  echo "crashes=$(cat run/crashes 2>/dev/null | wc -l)"
  echo "status=$(cat run/status.json 2>/dev/null || true)"
  echo "said=$(tail -n 4 run/keeper.log 2>/dev/null | grep -v '^the supervisor ended' | tail -n 1)"
  ;;
confirm) # ID
  cd "$root"
  end_trial
  [ "$(current)" = "$1" ] || { echo "it has gone back by itself" >&2; exit 1; }
  ;;
tidy) # Keeps the current deployment, those that it goes back to, and their releases.
  cd "$root"
  install_keeper "$(current)"
  kept='' each=$(current)
  for _ in $(seq $KEPT_DEPLOYMENTS); do
    [ -n "$each" ] && [ -d "deployments/$each" ] || break
    kept="$kept deployments/$each releases/$(basename "$(readlink "deployments/$each/release")")"
    each=$(cat "deployments/$each/previous")
  done
  for each in deployments/* releases/*; do
    case "$kept " in *" $each "*) ;; *) discard "$each" && rm -rf "cache/gen/file$PWD/$each" ;; esac
  done
  ;;
undo) # ID
  cd "$root" 2>/dev/null || exit 0
  [ "$(current)" = "$1" ] || exit 0
  # After a first deployment, this file has an empty line. One with no line at all is damaged.
  read -r previous <"deployments/$1/previous" || { echo "it does not know what ran before $1" >&2; exit 1; }
  point_at "$previous"
  end_trial
  wake
  ;;
return) # ID UNIT
  cd "$root"
  point_at "$1"
  rm -f run/crashes
  end_trial
  keep "$2"
  ;;
esac
