#!/usr/bin/env bash
# Runs the commands of "How to collect a trace" that Debian has the tools for, each shortened to seconds, while 64 MiB are
# written. Their output replaces the folder `collected`. It needs root and a quiet machine, and its servers use loopback.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
out=$here/collected
work=$(mktemp -d -p /var/tmp)
chmod 777 "$work"
cd "$work"
rm -rf "$out" && mkdir "$out"
postgres() { runuser -u postgres -- "$(ls -d /usr/lib/postgresql/*/bin | tail -1)/$1" "${@:2}"; }
stop() {
    kill $(jobs -p) 2>/dev/null || true
    for server in standby primary; do postgres pg_ctl -D "$work/$server" -m immediate stop >/dev/null 2>&1 || true; done
    rm -rf "$work"
}
trap stop EXIT

# Runs the command that has a word, with some sed edits, in a folder of that name.
collect() {
    local command
    command=$(grep -F -- "$2" "$here/../../../app/collect.txt")
    printf '%s\n' "$command" >> "$out/commands.txt"
    mkdir -p "$1"
    (cd "$1" && bash -c "$(sed -E "$3" <<< "$command")"$'\nwait')
}

cat > prometheus.yml <<< '{global: {scrape_interval: 1s}, scrape_configs: [{job_name: node, static_configs: [{targets: ["127.0.0.1:19100"]}]}]}'
prometheus-node-exporter --web.listen-address=127.0.0.1:19100 --collector.disable-defaults --collector.diskstats 2>/dev/null &
prometheus --config.file=prometheus.yml --web.listen-address=127.0.0.1:19090 --storage.tsdb.path=tsdb 2>/dev/null &
sync && sleep 10
collect iostat 'iostat -dxkt' 's/15 40320/1 14/' &
collect collectl 'collectl -sD' 's/-i15 -c40320/-i1 -c12/' >/dev/null &
/usr/lib/sysstat/sadc -S DISK 1 14 sa01 &
sleep 6 && dd if=/dev/zero of=written bs=1M count=64 oflag=direct status=none && sleep 10
collect prometheus 'query_range' 's/localhost:9090/127.0.0.1:19090/; s/604800/16/; s/step=60/step=1/'
collect sadf 'sadf -d' "s#/var/log/sa/#$work/#; s#/var/log/sysstat/#$work/none/#; s/$/; true/"
LC_ALL=C sar -d -p -z -f sa01 > "$out/sar-z.txt"
mkdir fio && printf '[job]\nrw=write\nbs=64k\nsize=64m\nrate=16m\ndirect=1\n' > fio/job.fio
collect fio 'fio job.fio' '' >/dev/null
cp iostat/writes.txt "$out/iostat.txt"
cp sadf/writes.txt "$out/sadf.txt"
cp collectl/writes/*.dsk.gz "$out/collectl.dsk.gz"
cp prometheus/writes.json "$out/prometheus.json"
cp fio/writes_bw.1.log "$out/"

# The standby stops receiving for 6 s, while the primary goes on writing.
export PGHOST=127.0.0.1 PGPORT=15432 PGUSER=postgres
postgres initdb -A trust primary >/dev/null
postgres pg_ctl -D primary -o "-h 127.0.0.1 -p 15432 -k ''" -l primary.log -w start >/dev/null
postgres pg_basebackup -D standby -R -c fast
postgres pg_ctl -D standby -o "-h 127.0.0.1 -p 15433 -k ''" -l standby.log -w start >/dev/null
psql -qc 'create table rows (n int)'
(while psql -qc 'insert into rows select generate_series(1, 200)' 2>/dev/null; do sleep 0.1; done) &
receiver=$(psql -p 15433 -XAtc 'select pid from pg_stat_wal_receiver')
(sleep 3 && kill -STOP "$receiver" && sleep 6 && kill -CONT "$receiver") &
(timeout 13 psql -X <<< 'select now(), pg_current_wal_lsn(), application_name, sent_lsn, flush_lsn, replay_lsn from pg_stat_replication \watch 1' > "$out/postgres-watch.txt" || true) &
collect postgres 'pg_stat_replication' 's/8640/13/; s/sleep 10/sleep 1/'
cp postgres/lag.csv "$out/postgres.csv"
sort -o "$out/commands.txt" "$out/commands.txt"
