#!/bin/sh
# with-slurm.sh COMMAND…  runs a command beside a one-node Slurm of its own, from Debian's slurm-wlm and munge.
# All of it lives in new namespaces. Their only network is loopback, and the kernel ends every process in them when the
# command ends or this script is killed. Exits 77, with the reason, on a machine that cannot do that.
set -eu
PATH=$PATH:/usr/sbin:/sbin

cannot() {
  echo "$1" >&2
  exit 77
}

if [ "${1-}" != --inside ]; then
  for program in unshare ip munged mungekey slurmctld slurmd sbatch; do
    command -v "$program" >/dev/null || cannot "$program is not installed"
  done
  isolated='unshare --net --uts --pid --mount-proc --fork --kill-child'
  [ "$(id -u)" = 0 ] || isolated="$isolated --map-current-user --keep-caps"
  refusal=$($isolated sh -c 'ip link set lo up && hostname localhost' 2>&1) ||
    cannot "Slurm cannot be kept to a loopback network of its own: $refusal"
  exec $isolated sh "$0" --inside "$@"
fi
shift

ip link set lo up
hostname localhost
# Slurm resolves names with AI_ADDRCONFIG, for which 127.0.0.1 alone does not count as having IPv4.
ip address add 127.0.0.2/8 dev lo
home=$(mktemp -d)
trap 'rm -rf "$home"' EXIT
chmod 755 "$home"
unset $(env | sed -nE 's/^((SLURM|SBATCH|SQUEUE|SINFO)_[A-Z_]*)=.*/\1/p') SLURM_CONF
export SLURM_CONF="$home/slurm.conf"
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$home/munge.socket
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=test Nodes=localhost Default=YES
CONF
mkdir "$home/state" "$home/spool"

await() {
  deadline=$(($(date +%s) + 60))
  while [ "$(date +%s)" -lt $deadline ]; do
    if eval "$1" >/dev/null 2>&1; then return; fi
    sleep 0.2
  done
  echo "Slurm did not start: this never held: $1" >&2
  tail -n 20 "$home"/*.log >&2
  exit 1
}

mungekey --create --keyfile "$home/munge.key"
munged --foreground --key-file "$home/munge.key" --socket "$home/munge.socket" --pid-file "$home/munged.pid" \
  --seed-file "$home/munge.seed" >"$home/munged.log" 2>&1 &
await "[ -S '$home/munge.socket' ]"
slurmctld -D >"$home/slurmctld.log" 2>&1 &
slurmd -D >"$home/slurmd.log" 2>&1 &
await '[ "$(sinfo --noheader --format=%t)" = idle ]'
"$@"
