import errno
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock

from . import build, gpu, java, lessons
from .places import ROOT, Refusal


class LauncherTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="with space ")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def jdk(self, version):
        home = self.folder / version
        (home / "bin").mkdir(parents=True)
        (home / "release").write_text(f'IMPLEMENTOR="x"\nJAVA_VERSION="{version}"\n')
        for name in ("java", "javac"):
            (home / "bin" / (name + java.SUFFIX)).touch()
        return str(home)

    def test_an_old_default_jdk_is_passed_over(self):
        old, new = [self.jdk("1.8.0_402"), self.jdk("11.0.2")], self.jdk("21")
        with mock.patch.object(java, "homes", lambda: iter([*old, new])):
            self.assertEqual(java.find(compiler=True).home, new)
        with mock.patch.object(java, "homes", lambda: iter(old)), self.assertRaises(Refusal) as no:
            java.find(compiler=False)
        self.assertRegex(str(no.exception), r"\A[^\n]*17 or newer[^\n]*\Z")

    def test_an_old_system_gets_the_older_libraries(self):
        for version, wanted in (("glibc 2.28", "lib-older"), ("glibc 2.34", "lib")):
            with mock.patch.object(os, "confstr", return_value=version):
                natives = [Path(p) for p in java.jars() if Path(p).name.startswith("openblas")]
            if sys.platform == "linux":
                self.assertEqual({path.parent.name for path in natives}, {wanted})

    def test_lessons_are_renewed_but_edits_are_kept(self):
        source, target = self.folder / "ours", self.folder / "theirs"
        source.mkdir()
        for name in "ab":
            (source / f"{name}.ipynb").write_text("first")
        lessons.copy(source, target)
        (target / "a.ipynb").write_text("edited")
        (target / "c.ipynb").write_text("their own")
        for name in "abcd":
            (source / f"{name}.ipynb").write_text("second")
        lessons.copy(source, target)
        texts = [(target / f"{name}.ipynb").read_text() for name in "abcd"]
        self.assertEqual(texts, ["edited", "second", "their own", "second"])

    def test_the_lock_ends_with_its_holder_and_needs_no_links(self):
        with mock.patch.object(build, "state", lambda: str(self.folder)):
            with build.locked(), (self.folder / "in-use").open() as other:
                self.assertFalse(build.try_lock(other.fileno()))
            with (self.folder / "in-use").open() as other:
                self.assertTrue(build.try_lock(other.fileno()))
        with mock.patch("fcntl.flock", side_effect=OSError(errno.ENOSYS, "no locks")):
            self.assertTrue(build.try_lock(0))
        with mock.patch.object(Path, "symlink_to", side_effect=OSError):
            self.assertFalse(build.has_links(self.folder))

    def test_a_card_that_cannot_serve_is_named(self):
        self.assertEqual(gpu.obstacle("Tesla T4, 535.104.05, 7.5\n", []), "")
        self.assertIn("capability 9.0", gpu.obstacle("NVIDIA H100, 550.54.15, 9.0\n", []))
        self.assertIn("450.80", gpu.obstacle("Tesla K80, 418.67\n", []))
        self.assertIn("CUDA 11", gpu.obstacle("Tesla T4, 535.1, 7.5\n", ["libcublas.so.11"]))
        self.assertIn("no NVIDIA GPU", gpu.obstacle("", []))

    def test_a_path_with_an_accent_needs_no_locale(self):
        bare = {k: v for k, v in os.environ.items() if not k.startswith(("LC_", "LANG"))}
        for locale in ({}, {"LC_ALL": "C"}):
            out = self.folder / f"Köln {len(locale)}"
            command = [Path(ROOT, "ftt"), "assign", "paper-example", "--out", out]
            subprocess.run(command, env=bare | locale, capture_output=True, check=True)
            self.assertTrue((out / "link_performance.csv").exists())
