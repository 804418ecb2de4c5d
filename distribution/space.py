"""Put the app on a Hugging Face Space: `python distribution/space.py GIT_ADDRESS`.

A Space has a history of its own, and refuses binary files without LFS. So this adds one commit to
that history, with only the text files that the image needs. Git asks for the login.
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

_ROOT = Path(__file__).resolve().parents[1]
_PAGE = """
# dimlearn

Finds the dimensionless groups, and the law, behind a table of measurements. It is under the MIT
licence, but for one example table: see `datasets/README.md`.
"""


def git(folder: Path, *words: str, fatal: bool = True) -> str:
    done = subprocess.run(["git", "-C", folder, *words], stdout=subprocess.PIPE, text=True)
    if done.returncode and fatal:
        sys.exit(f"git {words[0]} failed, for the reason above. The Space was not changed.")
    return done.stdout


def fill(folder: Path) -> None:
    """With the files that git knows and .dockerignore lets through."""
    lines = (_ROOT / ".dockerignore").read_text().splitlines()
    wanted = ["Dockerfile", ".dockerignore", *(line[1:] for line in lines if line.startswith("!"))]
    for name in git(_ROOT, "ls-files", "-z", "--", *wanted).split("\0")[:-1]:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(_ROOT / name, folder / name)
    settings = re.match(r"(?s)---\n.*?\n---\n", (_ROOT / "README.md").read_text(encoding="utf-8"))
    assert settings
    (folder / "README.md").write_text(settings[0] + _PAGE, encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("address", help="such as https://huggingface.co/spaces/OWNER/NAME")
    address = parser.parse_args().address
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        git(Path.cwd(), "clone", "--quiet", "--", address, name)
        git(folder, "rm", "-rq", "--ignore-unmatch", "--", ".", ":!.gitattributes")
        fill(folder)
        git(folder, "add", "--all")
        if not git(folder, "status", "--porcelain"):
            print("The Space has these files already.")
            return
        for key, value in (("user.name", "dimlearn"), ("user.email", "dimlearn@localhost")):
            git(folder, "config", key, git(_ROOT, "config", key, fatal=False).strip() or value)
        git(folder, "commit", "--quiet", "--message", "Update dimlearn")
        git(folder, "push", "--quiet", "origin", "HEAD:refs/heads/main")
    print("Pushed. The Space now builds its image.")


if __name__ == "__main__":
    main()
