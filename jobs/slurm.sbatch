#!/bin/bash
# A search on a Slurm allocation. With `holey` and `ray` on the PATH, from a folder that the nodes share:
#
#   sbatch jobs/slurm.sbatch                                               the six unknown pieces
#   sbatch --nodes 8 --cpus-per-task 32 --mem 64G jobs/slurm.sbatch job.yaml --out runs/job
#
# The arguments are those of `holey run`. Before its time limit the job saves its work and requeues itself.
# This file asks for no memory, so that you can give either --mem or --mem-per-cpu. Slurm refuses the two together,
# even if one of them is in this file and the other on the command line.
#
#SBATCH --job-name=holey
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=4
#SBATCH --time=12:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --no-kill
#SBATCH --open-mode=append
set -u

again=
driver=
trap 'again=yes; [ -n "$driver" ] && kill "$driver"' USR1
trap '[ -n "$driver" ] && kill "$driver" || exit 143' TERM
# Slurm may send the warning signal up to a minute earlier than it was asked to. So a job of a few minutes would requeue
# for ever, and search for no time at all.
if [[ $(squeue --noheader --job="$SLURM_JOB_ID" --format=%l) =~ ^[0-4]:[0-9]+$ ]]; then
    trap '' USR1
    again=
    echo "holey: with a time limit under 5 minutes, the job runs to that limit and does not requeue itself" >&2
fi

# Prints a port on which nothing listens. The port is below the range that the system hands out by itself, since another
# process could be given a port of that range before Ray listens on it.
free_port() {
    local port
    while port=$((20000 + RANDOM % 12000)); (: <"/dev/tcp/127.0.0.1/$port") 2>/dev/null; do :; done
    echo "$port"
}

# Jobs share nodes, so each has its own token, port and temporary folder.
RAY_AUTH_TOKEN=$(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')
HOLEY_HEAD=$(getent ahostsv4 "$SLURMD_NODENAME" "$(hostname)" | awk '$1 !~ /^127\./ {print $1; exit}')
HOLEY_PORT=$(free_port)
HOLEY_TEMP=/tmp/holey-$SLURM_JOB_ID-${SLURM_RESTART_COUNT:-0}
export RAY_AUTH_MODE=token RAY_AUTH_TOKEN HOLEY_HEAD HOLEY_PORT HOLEY_TEMP
export RAY_DEFAULT_PYTHON_VERSION_MATCH_LEVEL=minor  # the nodes may have different patch levels of Python
if [ -z "$HOLEY_HEAD" ]; then
    echo "holey: the name of this node, $(hostname), leads to no address that the others can reach" >&2
    exit 1
fi

node() {
    # Left alone, Ray would use all of the machine's cores and ignore the job's memory. So the number of workers is set
    # here, in such a way that there is 1 GiB for each worker and 1 GiB for Ray itself.
    local workers=$SLURM_CPUS_ON_NODE role port folder
    local megabytes=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * workers))}
    if [ "$megabytes" -gt 0 ] && [ "$workers" -gt 1 ] && [ $((megabytes / 1024 - 1)) -lt "$workers" ]; then
        workers=$((megabytes < 2048 ? 1 : megabytes / 1024 - 1))
        echo "holey: $(hostname) uses $workers of its $SLURM_CPUS_ON_NODE cores, since the job has $megabytes MiB there;" \
            "ask for 2 GiB a core, with --mem-per-cpu=2G" >&2
    fi
    local options=(--block --num-cpus="$workers" --num-gpus=0 --object-store-memory=$((128 << 20)))
    for port in min-worker max-worker dashboard-agent-listen; do options+=("--$port-port=0"); done
    role=(--address="$HOLEY_HEAD:$HOLEY_PORT")
    if [ "$SLURM_NODEID" = 0 ]; then
        role=(--head --node-ip-address="$HOLEY_HEAD" --port="$HOLEY_PORT" --temp-dir="$HOLEY_TEMP")
        role+=(--include-dashboard=false --ray-client-server-port="$(free_port)" --disable-usage-stats)
    else
        until (: <"/dev/tcp/$HOLEY_HEAD/$HOLEY_PORT") 2>/dev/null; do sleep 0.5; done
    fi
    # All nodes use the path of the head's temporary folder, which must be short enough for sockets. On each node, that
    # path is a link to a folder of the node's own.
    folder=$(mktemp -d "${RAY_TMPDIR:-/tmp}/holey-node-XXXXXX") && folder=$(realpath "$folder") || exit 1
    ln -sT "$folder" "$HOLEY_TEMP" || { rmdir "$folder"; exit 1; }
    trap 'kill "$ray"; wait; rm -rf "$folder" "$HOLEY_TEMP"; exit' TERM
    started() { grep -qs "Ray runtime started" "$HOLEY_TEMP/start.log"; }
    for _ in 1 2 3 4 5; do # on a busy node, Ray gives up on its own agents if they are slow to load
        # Even with usage statistics off, a head asks cloud metadata addresses which cloud it is in. A proxy that leads
        # nowhere keeps those requests on the node.
        http_proxy=http://127.0.0.1:9 RAY_grpc_enable_http_proxy=0 RAY_USAGE_STATS_REPORT_URL=http://127.0.0.1:9 \
            ray start "${role[@]}" "${options[@]}" >"$HOLEY_TEMP/start.log" 2>&1 &
        ray=$!
        until started || ! kill -0 "$ray" 2>/dev/null; do sleep 0.5; done
        started && break
    done
    touch "$HOLEY_TEMP/up"
    wait "$ray" || { echo "holey: Ray has ended on $(hostname):"; tail -n 5 "$HOLEY_TEMP/start.log"; } >&2
    rm -rf "$folder" "$HOLEY_TEMP"
    [ "$SLURM_NODEID" != 0 ] || scancel --signal=TERM "$SLURM_JOB_ID"  # without the head, the others would wait for ever
}
export -f node free_port

# Run one task on each node, with all of the job's cores there and all of this environment. If one task dies, the others
# go on.
unset SLURM_CPUS_PER_TASK SLURM_TRES_PER_TASK SRUN_CPUS_PER_TASK
srun --ntasks-per-node=1 --whole --cpu-bind=none --export=ALL --no-kill --kill-on-bad-exit=0 --wait=0 bash -c node &
step=$!
until [ -e "$HOLEY_TEMP/up" ] || [ -n "$again" ] || ! kill -0 "$step" 2>/dev/null; do sleep 0.5; done

status=1
if [ -z "$again" ] && [ -e "$HOLEY_TEMP/up" ]; then
    holey run "${@:-unknown_pieces}" --address "$HOLEY_HEAD:$HOLEY_PORT" &
    driver=$!
    # A signal ends `wait` early, while the driver is still saving its work. So wait again until the driver has gone.
    while wait "$driver"; status=$?; kill -0 "$driver" 2>/dev/null; do :; done
fi

# Only this job's own step is ended. `ray stop` would end every Ray on the nodes.
scancel --signal=TERM "$SLURM_JOB_ID"
wait "$step"
[ -n "$again" ] && [ "$status" != 0 ] && scontrol requeue "$SLURM_JOB_ID"
exit "$status"
