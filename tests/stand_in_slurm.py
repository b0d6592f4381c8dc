"""Stand-ins for Slurm's commands, on a cluster that keeps no accounts: sacct fails.

Each command is a small script that runs this file. The cluster's state is in the files beside the scripts.
"""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

COMMANDS = ("sbatch", "squeue", "scancel", "srun", "sinfo", "scontrol", "sacct")
WRONG_ACCOUNT = "Invalid account or account/partition combination specified"
OVER_THE_LIMIT = "QOSMaxSubmitJobPerUserLimit"


def outputs_of(comment):
    return [
        ".catchbook/model-compiled" if comment == "compile_model" else f".catchbook/batches/{comment}.done"
    ]


class Cluster:
    """It takes `most_jobs` jobs, and runs them unless they are `held` for some reason, or it `pretends`.

    `endings` has a state, by job, in which it ends without running. It `forgets` jobs as soon as they end.
    """

    def __init__(self, home):
        self.home = Path(home)

    def install(self, **ways):
        """Returns an environment whose PATH has these commands, a shell, and nothing of a real Slurm."""
        (self.home / "bin").mkdir(parents=True)
        for name in COMMANDS:
            script = self.home / "bin" / name
            script.write_text(
                f'#!/bin/sh\nexec "{sys.executable}" -S "{__file__}" "{self.home}" {name} "$@"\n'
            )
            script.chmod(0o755)
        for name in ("sh", "bash", "which"):
            (self.home / "bin" / name).symlink_to(shutil.which(name))
        self.behave(**ways)
        return os.environ | {"PATH": str(self.home / "bin")}

    def behave(self, **ways):
        (self.home / "ways.json").write_text(json.dumps(ways))

    def way(self, name, default=None):
        return json.loads((self.home / "ways.json").read_text()).get(name, default)

    def jobs(self):
        paths = sorted(self.home.glob("*.job"), key=lambda path: int(path.stem))
        return [json.loads(path.read_text()) | {"state": self.state(path.stem)} for path in paths]

    def state(self, number):
        ended = self.home / f"{number}.state"
        return (ended.exists() and ended.read_text().strip()) or (
            "PENDING" if self.way("held") else "RUNNING"
        )

    def new_number(self):
        for number in range(1, 1_000_000):
            try:
                (self.home / f"{number}.taken").mkdir()
            except FileExistsError:
                continue
            return number
        raise RuntimeError("too many jobs")

    def sbatch(self, *words):
        def value(option):
            return words[words.index(option) + 1] if option in words else None

        if value("-A") not in (None, "fisheries"):
            sys.exit(f"sbatch: error: Batch job submission failed: {WRONG_ACCOUNT}")
        if "--test-only" in words:
            return
        if (number := self.new_number()) > self.way("most_jobs", 1_000_000):
            sys.exit(f"sbatch: error: {OVER_THE_LIMIT}\nsbatch: error: Batch job submission failed")
        job = {
            "id": number,
            "name": value("--job-name"),
            "words": words[:-1],
            "time": time.time(),
            "pid": None,
        }
        if ending := self.way("endings", {}).get(str(number)):
            (self.home / f"{number}.state").write_text(ending)
        elif self.way("pretends"):
            for path in [] if self.way("loses_files") else outputs_of(value("--comment")):
                Path(path).touch()
            (self.home / f"{number}.state").write_text("COMPLETED")
        elif not self.way("held"):
            command = words[-1].removeprefix("--wrap=") if "--wrap=" in words[-1] else f"sh '{words[-1]}'"
            script = f'sh -c "$0" && end=COMPLETED || end=FAILED; echo $end >"{self.home}/{number}.state"'
            with Path(value("--output").replace("%j", str(number))).open("w") as log:
                job["pid"] = subprocess.Popen(
                    ["sh", "-c", script, command],
                    env=os.environ | {"SLURM_JOB_ID": str(number)},
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    start_new_session=True,
                ).pid
        (self.home / f"{number}.new").write_text(json.dumps(job))
        (self.home / f"{number}.new").rename(self.home / f"{number}.job")
        print(number)

    def squeue(self, *words):
        form = next(word for word in words if word.startswith("--format=")).removeprefix("--format=")
        for job in self.jobs():
            is_shown = ("--states=all" in words and not self.way("forgets")) or job["state"] in (
                "PENDING",
                "RUNNING",
            )
            if is_shown and job["name"] == words[words.index("--name") + 1]:
                line = form.replace("%i", str(job["id"])).replace("%T", job["state"])
                print(line.replace("%r", self.way("held", "None")))

    def scancel(self, *numbers):
        for job in self.jobs():
            if str(job["id"]) in numbers and job["state"] in ("PENDING", "RUNNING"):
                (self.home / f"{job['id']}.state").write_text("CANCELLED by 0")
                if job["pid"]:
                    os.killpg(job["pid"], signal.SIGKILL)

    def srun(self, *words):
        command = words[next(i for i, word in enumerate(words) if not word.startswith("-")) :]
        os.execvp(command[0], command)

    def sinfo(self, *words):
        print(
            f"main*|{self.way('time_limit', 'infinite')}" if "--format=%P|%l" in words else "PARTITION\nmain*"
        )

    def sacct(self, *_):
        sys.exit("Slurm accounting storage is disabled")

    def scontrol(self, *_):
        print("MinJobAge = 3600 sec\nMaxArraySize = 1001")


if __name__ == "__main__":
    getattr(Cluster(sys.argv[1]), sys.argv[2])(*sys.argv[3:])
