"""Builds the engine into the package. That takes the .NET 10 SDK; using the package takes only the runtime."""

import shutil
import subprocess
import tempfile
from pathlib import Path

from setuptools import setup  # type: ignore
from setuptools.command.build_py import build_py  # type: ignore

HERE = Path(__file__).resolve().parent
PROJECT = HERE.parent / "Wdn.Fast.Interop"


class BuildWithEngine(build_py):  # type: ignore
    def run(self) -> None:
        super().run()
        dotnet = shutil.which("dotnet")
        if dotnet is None or not PROJECT.is_dir():
            raise SystemExit("wdn_fast is built from a whole clone of Wdn.Fast, with the .NET 10 SDK's dotnet on the PATH")

        engine = Path(HERE if self.editable_mode else self.build_lib).resolve() / "wdn_fast" / "engine"
        shutil.rmtree(engine, ignore_errors=True)

        # A folder of its own for the intermediate files leaves the checkout's builds alone.
        with tempfile.TemporaryDirectory() as artifacts:
            options = ["-c", "Release", "--nologo", "-v", "quiet", "--disable-build-servers", "-p:RunAnalyzers=false"]
            subprocess.run([dotnet, "publish", str(PROJECT), "-o", str(engine), "--artifacts-path", artifacts, *options], check=True)

        for unneeded in [*engine.glob("*.xml"), *engine.glob("*.pdb")]:
            unneeded.unlink()


setup(cmdclass={"build_py": BuildWithEngine})
