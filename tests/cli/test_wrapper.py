"""The code around a C or C++ test's own keeps its meaning, and is built afresh when it must be."""
import shutil

import pytest

from conftest import cpp, states

COMPILERS = pytest.mark.parametrize("compiler", ["gcc", "clang"])


@COMPILERS
@pytest.mark.parametrize("language, head, state, code", [
    ("c++", "", "long r0 = 5;", "r1 = r0;"),
    ("c++", "", "union { long r0; int half; };", "r1 = r0;"),
    ("c++", "code: long r0 = 5;", "int x;", "r1 = r0;"),
    ("c++", "include: [optional]", "int x;", "{ std::optional<int> r0 = x; }"),
    ("c++", "include: [utility]", "int x;", "{ auto [r0, b] = std::pair(x, x); }"),
    ("c++", "", "int x;", "{ int a = 1, r0 = a; }"),
    ("c++", "", "int x;", "{ int* r0 = &x; }"),
    ("c++", "", "int x;", "[r0 = x] { return r0; }();"),
    ("c++", "flags: [-w]\ncode: '#define KEEP(name) long name = 3'", "int x;", "{ KEEP(r0); }"),
    ("c", "", "long r0 = 5;", "r1 = r0;"),
    ("c", "code: enum { r0 = 5 };", "int x;", "r1 = r0;"),
    ("c", "", "int x;", "{ int a = 1, *r0 = &a; }"),
])
def test_a_name_that_hides_a_register_is_refused(fenceline, compiler, language, head, state, code):
    name = fenceline.write("t.yaml", cpp(state, code, head=head, language=language))
    assert "r0 is a register" in fenceline("check", name, "--compiler", compiler, status=2).stderr


@COMPILERS
def test_a_local_with_a_members_name_is_refused_in_c(fenceline, compiler):
    name = fenceline.write("t.yaml", cpp("int x;", "int x = 2; r0 = x;", head="", language="c"))
    errors = fenceline("check", name, "--compiler", compiler, status=2).stderr
    assert "t.yaml:6:9: x is a member" in errors


NODE = ("code: |\n  struct node { int key; int next; };\n"
        "  #define container_of(p, type, member) ((type *)((char *)(p) - offsetof(type, member)))")


@COMPILERS
@pytest.mark.parametrize("language, head, code, value", [
    ("c", NODE, "r0 = offsetof(struct node, next) + next;", 5),
    ("c", NODE, "struct node n = {7}; r0 = container_of(&n.next, struct node, next)->key;", 7),
    ("c", "", "if (next) goto next; r0 = 5; next: r0++;", 1),
    ("c", "", "int a[] = {3, 4}; r0 = a[next];", 4),
    ("c", "", '__asm__("" : [next] "=r"(r0) : "0"((long)next));', 1),
    ("c++", "", '__asm__("" : "=r"(r0) : "0"(2L));', 2),
    ("c++", "", "[&r0] { r0 = 2; }(); [r0]() mutable { r0 = 9; }(); [=]() mutable { ++r0; }();",
     2),
    ("c++", "code: struct S { long r0; };", "S s{3}; r0 = s.r0; decltype(r0) t = r0; ++t;", 4),
    ("c++", "", 'r0 = sizeof R"(r0 " r0)";', 8),
    ("c++", "flags: [-Wall, -Wextra, -Wshadow]", "r0 = next; r0 = 2 * r0 > r0 ? r0 + 2 : 0;", 3),
])
def test_other_uses_of_those_names_keep_their_meaning(fenceline, compiler, language, head, code,
                                                      value):
    text = cpp("int next = 1;", code, head=head, language=language)
    result = fenceline.check(text, "--compiler", compiler, "--strict")
    assert states(result) == [f"0:r0={value};"]


def value_of(fenceline, text, **keywords):
    (state,) = states(fenceline.check(text, **keywords))
    return int(state[5:-1])


@pytest.mark.parametrize("shadow", ["near/deep/v.h", "absent/deep/v.h", "own/deep/v.h"])
def test_a_header_that_shadows_another_is_noticed(fenceline, shadow):
    fenceline.write("near/other.h", "")
    fenceline.write("own/outer.h", '#include "deep/v.h"\n')
    fenceline.write("far/deep/v.h", "#define V 1\n")
    text = cpp("int x;", "r0 = V;", head="include: [own/outer.h]\nflags: [-Iabsent, -Inear, -Ifar]",
               language="c")
    assert value_of(fenceline, text) == 1
    fenceline.write(shadow, "#define V 2\n")
    assert value_of(fenceline, text) == 2


def test_so_is_one_that_was_only_asked_about(fenceline):
    fenceline.write("a.h", '#if __has_include("extra.h")\n#define V 2\n#else\n#define V 1\n#endif')
    text = cpp("int x;", "r0 = V;", head="include: [a.h]", language="c")
    assert value_of(fenceline, text) == 1
    fenceline.write("extra.h", "")
    assert value_of(fenceline, text) == 2


def test_so_are_the_environment_and_a_file_of_flags(fenceline):
    text = cpp("int x;", "r0 = V + W;", head="include: [v.h]\nflags: ['@flags']", language="c")
    for own, flagged in [(1, 10), (2, 10), (2, 20)]:
        fenceline.write(f"{own}/v.h", f"#define V {own}\n")
        fenceline.write("flags", f"-DW={flagged}\n")
        assert value_of(fenceline, text, env={"CPATH": str(own)}) == own + flagged


def test_compilers_are_run_in_a_fixed_locale(fenceline):
    script = '#!/bin/sh\n[ "$LC_ALL$LANGUAGE" = CC ] || exit 1\nexec cc "$@"\n'
    (fenceline.folder / fenceline.write("strict-cc", script)).chmod(0o755)
    text = cpp("int x;", "x = 1;", head="include: [absent.h]\npackage: libabsent-dev", language="c")
    result = fenceline.check(text, "--compiler", "./strict-cc",
                             env={"LC_ALL": "C.utf8", "LANGUAGE": "de"})
    assert result["status"] == "skipped"


@pytest.mark.parametrize("compiler", filter(shutil.which, ["gcc", "clang", "clang-19"]))
def test_any_file_name_is_a_place(fenceline, compiler):
    name = fenceline.write('a b/é "??".yaml', cpp("int x;", "assert(x);", head="", language="c"))
    (finding,) = fenceline.tests("check", name, "--compiler", compiler)[0]["findings"]
    assert (finding["file"], finding["line"]) == (name, 6)
