"""Following Premia's advice as a user would: pasting it into a shell."""

import re
import subprocess

_FLAG = re.compile(r"""\((--(?:"[^"]*"|'[^']*'|[^()"'])+)\)""")


def flags_in(message):
    """Each flag that the message offers, as a real shell splits it into words."""
    split = (["sh", "-c", f"printf '%s\\0' {flag}"] for flag in _FLAG.findall(message))
    outputs = (subprocess.run(one, capture_output=True, check=True).stdout for one in split)
    return [output.decode().split("\0")[:-1] for output in outputs]


def last_line(ran):
    return ran.err.splitlines()[-1]


def followed(premia, *words):
    """The run that succeeds once each error's first advice is taken. No error may come twice."""
    seen = []
    while (ran := premia(*words, "--format", "json")).status:
        assert ran.status == 1, ran.err
        assert last_line(ran) not in seen
        seen.append(last_line(ran))
        offered = flags_in(seen[-1])
        assert offered, seen
        words = (*words, *offered[0])
    return ran
