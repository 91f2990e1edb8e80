#!/bin/sh
# A campaign over many machines:  sbatch campaign.sbatch LINE.yaml RUNS FOLDER
# Every node must be able to reach FOLDER. If the job runs out of time, submit it again and it resumes.
#SBATCH --job-name=railmesh-campaign
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --time=01:00:00
set -eu

srun --cpu-bind=none railmesh campaign "$1" --runs "$2" --out "$3"
railmesh campaign "$1" --runs "$2" --out "$3" --merge --junit "$3/junit.xml" --report "$3/report.html"
