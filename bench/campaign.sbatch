#!/usr/bin/env bash
# One shard of a campaign in each task of a job array. Everything after the folder goes to `wdn bench search`:
#   sbatch --array=1-8 bench/campaign.sbatch shards two-loop hanoi new-york --algorithm auto,sta --runs 1000
#   wdn merge shards/search-*.json --out merged
# To repeat some shards, give the campaign's size too: WDN_SHARDS=8 sbatch --array=3,5 ...
#SBATCH --job-name=wdn
#SBATCH --cpus-per-task=1
set -euo pipefail

exec "${WDN:-wdn}" bench search "${@:2}" --out "${1:?name a folder for the shards}" \
  --shard "${SLURM_ARRAY_TASK_ID:?submit this with --array=1-N}/${WDN_SHARDS:-$SLURM_ARRAY_TASK_COUNT}" --threads "${SLURM_CPUS_PER_TASK:-1}"
