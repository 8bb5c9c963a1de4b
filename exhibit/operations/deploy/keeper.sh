#!/bin/sh
# Runs this folder's current deployment, follows a switch to another, and undoes a trial that nobody is watching any
# more. It needs nothing of any release, so that it works when one does not. `keeper stop` ends it.
set -u
cd "$(dirname "$0")" || exit 1
UNWATCHED_S=15
STOPPING_TENTHS=150
MAX_LOG_BYTES=1000000

if [ "${1:-}" = stop ]; then
  flock -n run/keeper.lock true || kill "$(cat run/keeper.pid)"
  exec flock run/keeper.lock true
fi

# It is opened for reading, so that the host also starts on a disk that has turned read-only.
[ -e run/keeper.lock ] || touch run/keeper.lock
exec 9<run/keeper.lock
flock -w 2 9 || { echo "a keeper is running here already" >&2; exit 1; }
echo $$ >run/keeper.pid

child='' running='' ending='' turns=0
trap 'ending=1' TERM INT
trap : USR1 HUP

stop_child() {
  [ -n "$child" ] || return 0
  kill "$child" 2>/dev/null
  tenths=0
  while kill -0 "$child" 2>/dev/null; do
    [ $((tenths += 1)) -le $STOPPING_TENTHS ] || kill -KILL "$child"
    sleep 0.1
  done
  wait "$child"
  child=''
}

is_deployment() { [ -n "$1" ] && [ -d "deployments/$1" ]; }

# For when run/trial is damaged. A deployment on trial is the newest; if that is not the current one, the switch to it
# never came. With nothing known to go back to, the current one stays.
deployment_before_trial() {
  now=$(basename "$(readlink run/current)")
  before=$(cat run/current/previous 2>/dev/null)
  newest=$(LC_ALL=C ls deployments | tail -n 1)
  if [ "$now" = "$newest" ] && is_deployment "$before"; then echo "$before"; else echo "$now"; fi
}

undo_if_unwatched() {
  touched=$(stat -c %Y run/trial 2>/dev/null) || return 0
  age=$(($(date +%s) - touched))
  [ "${age#-}" -ge $UNWATCHED_S ] || return 0
  # The file has one line: the deployment before, or nothing on the first.
  if ! read -r previous <run/trial || { [ -n "$previous" ] && ! is_deployment "$previous"; }; then
    echo "run/trial is damaged" >&2
    previous=$(deployment_before_trial)
  fi
  echo "the trial has been left unwatched; going back to ${previous:-nothing}" >&2
  if [ -n "$previous" ]; then
    ln -sfn "../deployments/$previous" run/next && sync run && mv -T run/next run/current
  else
    rm -f run/current
  fi && sync run && rm -f run/trial && sync run
}

while [ -z "$ending" ]; do
  [ ! -e run/trial ] || undo_if_unwatched
  if [ -n "$child" ] && ! kill -0 "$child" 2>/dev/null; then
    wait "$child"
    echo "the supervisor ended with status $?" >&2
    child=''
    [ ! -e run/trial ] || echo "$running" >>run/crashes
  elif [ -z "$child" ] || ! [ run/current -ef "$running" ]; then
    stop_child
    rm -f run/status.json
    running=$(readlink -e run/current) || break
    [ -n "$ending" ] && break
    "$running/start" 9>&- &
    child=$!
  fi
  if [ $((turns += 1)) -ge 60 ]; then
    turns=0
    [ "$(stat -c %s run/keeper.log 2>/dev/null || echo 0)" -lt $MAX_LOG_BYTES ] || true >run/keeper.log
  fi
  sleep 1 9>&- &
  wait $!
done
stop_child
