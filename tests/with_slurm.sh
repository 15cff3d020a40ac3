#!/usr/bin/env bash
# Runs a command beside a private one-node SLURM cluster. Needs root, on Debian or its kin.
#
# Cluster and command live in mount, network and process namespaces of their own. So they see
# neither this machine's SLURM config nor any other cluster, and the daemons end with the command.
set -euo pipefail

if [[ $(id -u) != 0 ]]; then
    echo "$0 needs root, to make namespaces. Run it with sudo, or in a virtual machine." >&2
    exit 1
fi

if [[ ${1-} != --inside ]]; then
    if ! hash slurmctld slurmd sbatch munged ip 2>/dev/null; then
        if [[ -e /etc/slurm/slurm.conf ]]; then
            echo "This machine has a SLURM config, so nothing is installed on it." >&2
            echo "The test needs slurmctld, slurmd, slurm-client, munge and iproute2." >&2
            exit 1
        fi
        apt-get update -qq
        DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
            slurmctld slurmd slurm-client munge iproute2 >/dev/null
    fi
    exec unshare --mount --net --pid --fork --kill-child --mount-proc "$0" --inside "$@"
fi

if [[ $$ != 1 ]]; then
    echo "--inside is only for the first process of a new namespace." >&2
    exit 1
fi
shift
unset "${!SLURM_@}" "${!SBATCH_@}"
ip link set lo up
# With loopback as its only address, the C library would refuse to resolve even that.
ip address add 127.0.0.2/8 dev lo
mount -t tmpfs tmpfs /etc/slurm
mount -t tmpfs -o mode=755 tmpfs /run
mkdir -p /run/munge /run/slurm/{state,spool}

host=$(hostname -s)
export SYNLOSS_TEST_CLUSTER=synloss$RANDOM
cat >/etc/slurm/slurm.conf <<CONF
ClusterName=$SYNLOSS_TEST_CLUSTER
SlurmctldHost=$host(127.0.0.1)
SlurmUser=root
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MinJobAge=3600
ReturnToService=2
StateSaveLocation=/run/slurm/state
SlurmdSpoolDir=/run/slurm/spool
SlurmctldLogFile=/run/slurm/slurmctld.log
SlurmdLogFile=/run/slurm/slurmd.log
SlurmctldPidFile=/run/slurm/slurmctld.pid
SlurmdPidFile=/run/slurm/slurmd.pid
NodeName=$host NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=main Nodes=ALL Default=YES State=UP
PartitionName=other Nodes=ALL State=UP
PartitionName=faults Nodes=ALL State=UP
PartitionName=short Nodes=ALL MaxTime=1 State=UP
CONF

(umask 077 && head -c 128 /dev/urandom >/run/munge/key)
munged --force --key-file /run/munge/key --log-file /run/munge/log --seed-file /run/munge/seed
slurmctld
slurmd
for _ in {1..60}; do
    if [[ $(sinfo --noheader --partition main --format %t 2>/dev/null) == idle ]]; then
        "$@"
        exit
    fi
    sleep 0.5
done
echo "The test cluster did not start:" >&2
tail -n 20 /run/slurm/*.log >&2
exit 1
