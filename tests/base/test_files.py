import errno
import os

import pytest

from core import InputError
from core.base.files import write_file


def test_a_failed_write_keeps_the_old_file_and_leaves_no_draft(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "law.json"
    write_file(path, b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="no space left"):
        write_file(path, b"new")
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"old"]


def test_a_link_and_the_permissions_survive(tmp_path):
    path, link = tmp_path / "law.json", tmp_path / "link.json"
    path.touch(0o600)
    link.symlink_to(path)
    write_file(link, b"new")
    assert (link.is_symlink(), path.read_bytes()) == (True, b"new")
    assert path.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("name", [".", "missing/law.json"])
def test_an_impossible_path_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="Choose"):
        write_file(tmp_path / name, b"")
