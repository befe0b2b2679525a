"""Runs one entrant on the cases and prints a line for each; exits 0 when enough are solved."""

import argparse
import subprocess
import sys
from functools import partial

import numpy as np
from cases import GROUPS
from entrants import ENTRANTS, isopeel
from judge import Verdict, broken_promises, judge

CLEAN = {"closed", "open", "sharp", "models"}


def main(groups: dict = GROUPS, entrants: dict = ENTRANTS) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="groups or cases (default: all)")
    parser.add_argument("--entrant", choices=entrants, default="isopeel")
    parser.add_argument("--method", help="passed on to isopeel")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--need", type=int, help="cases to solve (default: all that ran)")
    args = parser.parse_args()
    known = {*groups, *(name for cases in groups.values() for name in cases)}
    if unknown := set(args.only) - known:
        parser.error(f"no such group or case: {', '.join(sorted(unknown))}")
    reconstruct = (
        partial(lambda m, p: isopeel(p, "--method", m), args.method) if args.method else entrants[args.entrant]
    )

    verdicts = []
    for group, cases in groups.items():
        for name, make in cases.items():
            if args.only and not {group, name} & set(args.only):
                continue
            try:
                case = make(np.random.default_rng(args.seed))
            except FileNotFoundError as missing:
                print(f"{group:11}{name:17} skipped: no file {missing.filename}")
                continue
            try:
                vertices, faces, seconds = reconstruct(case.points)
                verdict = judge(case, vertices, faces)
                if args.entrant == "isopeel":
                    verdict.wrong += broken_promises(case, vertices, faces, group in CLEAN)
            except (subprocess.SubprocessError, OSError, RuntimeError) as error:
                message = getattr(error, "stderr", None)
                said = (message or str(error).encode()).decode().strip().splitlines()[-1][:90]
                refused = args.method not in (None, "auto") and message and getattr(error, "returncode", 0) == 1
                verdict = Verdict([], [f"refused: {said}"]) if refused else Verdict([f"failed: {said}"], [])
                seconds = 0.0
            verdicts.append(verdict)
            outcome = "solved" if verdict.solved else "; ".join(verdict.invalid + verdict.wrong)
            print(f"{group:11}{name:17}{len(case.points):7} pts {seconds:6.2f} s  {outcome}", flush=True)

    solved, valid = sum(v.solved for v in verdicts), sum(not v.invalid for v in verdicts)
    print(f"{args.method or args.entrant}: {solved} solved, {valid} valid, of {len(verdicts)}")
    return 0 if valid == len(verdicts) and solved >= (valid if args.need is None else args.need) else 1


if __name__ == "__main__":
    sys.exit(main())
