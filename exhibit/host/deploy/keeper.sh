#!/bin/sh
# Runs this folder's current deployment, follows a switch to another, and undoes a trial that nobody is watching any
# more. It needs nothing of any release, so that it works when one does not. `keeper stop` ends it.
set -u
cd "$(dirname "$0")" || exit 1
UNWATCHED_S=15
STOPPING_TENTHS=150
LONGEST_LOG=1000000

if [ "${1:-}" = stop ]; then
  flock -n run/keeper.lock true || kill "$(cat run/keeper.pid)"
  exec flock run/keeper.lock true
fi

exec 9>run/keeper.lock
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

undo_if_unwatched() {
  touched=$(stat -c %Y run/trial 2>/dev/null) || return 0
  age=$(($(date +%s) - touched))
  [ "${age#-}" -ge $UNWATCHED_S ] || return 0
  read -r previous <run/trial
  echo "the trial has been left unwatched; going back to ${previous:-nothing}" >&2
  if [ -n "$previous" ]; then
    ln -sfn "../deployments/$previous" run/next && mv -T run/next run/current
  else
    rm -f run/current
  fi && rm -f run/trial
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
    [ "$(stat -c %s run/keeper.log 2>/dev/null || echo 0)" -lt $LONGEST_LOG ] || : >run/keeper.log
  fi
  sleep 1 9>&- &
  wait $!
done
stop_child
