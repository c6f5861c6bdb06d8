#!/bin/sh
# Process 1 of the image. Node does not reap the orphans that it inherits there; a shell does while it waits.
# It needs no package, so it works on any base image.
exec 3<&0
"$@" <&3 3<&- &
child=$!
for signal in INT TERM HUP; do
  trap "interrupted=1; kill -s $signal $child 2>/dev/null" "$signal"
done
# A signal ends `wait` early, while the child is still cleaning up.
while
  interrupted=
  wait "$child"
  status=$?
  [ -n "$interrupted" ] && kill -0 "$child" 2>/dev/null
do :; done
exit "$status"
