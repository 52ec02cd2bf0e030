import base64
import hashlib
import subprocess
import sys
from importlib import metadata

import pytest

import ibl_lexicon


@pytest.mark.parametrize("name", ["ibl-analyze", "ibl-build", "ibl-dump", "ibl-import", "ibl-lookup"])
def test_a_command_is_installed_as_a_program_that_starts_no_interpreter(name):
    (file,) = (file for file in metadata.files("ibl-lexicon") if file.stem == name)
    content = file.read_binary()
    assert not content.startswith(b"#!")
    assert base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=") == file.hash.value
    done = subprocess.run([file.locate(), "--version"], capture_output=True, text=True, check=True)
    assert done.stdout.split() == [name, ibl_lexicon.__version__]


def test_the_wheel_has_a_readme_and_serves_every_later_python():
    assert "lemmatize" in metadata.metadata("ibl-lexicon").json["description"]
    wheel = metadata.distribution("ibl-lexicon").read_text("WHEEL")
    assert "Tag: cp310-abi3-" in wheel
    assert "abi3-linux_" not in wheel


def test_the_package_needs_and_imports_no_other():
    assert not metadata.requires("ibl-lexicon")
    program = """
import sys
before = set(sys.modules)
import ibl_lexicon, ibl_lexicon._columns
print(*{name.partition(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["ibl_lexicon"]
