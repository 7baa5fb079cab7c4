"""The build's check on what may include what finds what it is there to find."""
import subprocess

import pytest
from conftest import ROOT


@pytest.mark.parametrize("name, text, complaint", [
    ("frontend/b.cc", '#include "base/a.h"\n#include <sys/stat.h>', ""),
    ("base/b.cc", '\n#include "runtime/a.h"', "base/b.cc: may not use runtime"),
    ("base/b.cc", "#include <frontend/c/a.h>", "may not use frontend/c"),
    ("base/b.cc", '#include "../runtime/a.h"', "may not use ../runtime"),
    ("frontend/c/b.cc", '#include "frontend/a.h"', "may not use frontend"),
    ("frontend/b.cc", '#include "runtime/a.h"', "may not use runtime"),
    ("base/b.h", "#pragma once", "what it is for"),
    ("new/b.cc", "", "add its folder")])
def test_one_file(fenceline, name, text, complaint):
    fenceline.write(name, text)
    done = subprocess.run(["cmake", "-DFOLDERS=base;runtime;frontend/c;frontend",
                           f"-DROOT={fenceline.folder}", "-P", ROOT / "cmake/check_includes.cmake"],
                          text=True, capture_output=True)
    assert done.returncode == bool(complaint) and complaint in done.stderr
