"""The commands and snippets in a page of the manual."""

import re
import shlex

from scripts.harness import ROOT


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def commands(page):
    """Each mecdash command's words. Other programs install or serve, and have tests of their own."""
    variables = {}
    for line in "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines():
        if assigned := re.fullmatch(r'(\w+)="(.*)"', line):
            variables[assigned[1]] = assigned[2]
        elif line.startswith("mecdash "):
            yield shlex.split(re.sub(r"\$(\w+)", lambda name: variables[name[1]], line), comments=True)[1:]


def only_command(page_name):
    [words] = commands(ROOT / "docs" / page_name)
    return words
