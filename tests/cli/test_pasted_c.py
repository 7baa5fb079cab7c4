"""Structs, functions and macros in a C .litmus file mean what they mean to a C compiler."""
import random

import pytest
from conftest import states

STRUCTS = """
#define SLOTS (1 + 2)
#define MAX(a, b) ({ typeof(a) left = (a); typeof(b) right = (b); left > right ? left : right; })
#define SWAP(a, b) do { int kept = (a); \\
                        (a) = (b); (b) = kept; } while (0)
#define FIELD(p, name) (p)->range.name ## w
#define FIRST(a, ...) a
#define FIRST_OF(x, more...) FIRST(x, ## more)
#define LEVEL 1 ## 2
#if LEVEL > 11 && !defined(QUIET)
#ifdef QUIET
#define PICKED 1
#elif defined LEVEL
#define PICKED 2
#else
#define PICKED 3
#endif
#else
#ifndef QUIET
#define PICKED 4
#endif
#endif
enum colour { RED = -1, GREEN, BLUE = 1 << 3 };
struct link { struct link *next; };
typedef struct item {
  unsigned char small[SLOTS];
  struct link link;
  unsigned int wraps;
  bool flag;
  struct { short low; long high; } range;
} item_t;
static item_t items[2] = { [1] = { .wraps = 7, .range = { -2, BLUE } } }, last = { { 1, 2, 3 } };
static struct link *first = &(last).link;
static int total;
static inline item_t *item_of(struct link *link) { return container_of(link, item_t, link); }
static void add_to(int *sum, unsigned char amount) { *sum += amount; }
"""
PREFACE = """#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#define container_of(p, type, member) ((type *)((char *)(p) - offsetof(type, member)))
"""
USES = [
    "item_t *p = &items[1]; r0 = FIELD(p, lo) + FIRST_OF(LEVEL) * FIRST_OF(PICKED, 5, 6);",
    "r0 = items[1].wraps + items[1].range.low * items[1].range.high;",
    "last.small[1] = 300; r0 = last.small[0] + last.small[1] + last.small[2];",
    "item_t *p = item_of(first); p->wraps--; p->flag = 4; r0 = p->wraps / 2 + p->flag;",
    "int i = last.small[0]; items[i].link.next = first; r0 = item_of(items[1].link.next) == &last;",
    "item_t *p = &items[0]; for (int i = 0; i < SLOTS; i++) p[1].small[i] = i + 255; "
    "r0 = items[1].small[0] + 2 * items[1].small[2];",
    "int sum = 0; add_to(&sum, 257); add_to(&total, 2); add_to(&total, sum); r0 = total;",
    "int a = RED, b = BLUE; SWAP(a, b); r0 = MAX(a++, MAX(b, GREEN)) * 100 + a - b;",
    "struct link *l = first; (*l).next = &items[0].link; r0 = 0; "
    "for (; l; l = l->next) r0 += 10 + item_of(l)->small[2];",
]


def both(fenceline, definitions, bodies):
    """What each body leaves in r0, by the checker and by the C compiler."""
    for i, body in enumerate(bodies):
        fenceline.write(f"all/{i:03}.litmus", f"C t{i}\n{{}}\n{definitions[i]}\n"
                                              f"P0(void) {{ long r0; {body} }}\nlocations [0:r0]\n")
    checked = fenceline.tests("check", "all", "--model", "sc")
    distinct = list(dict.fromkeys(definitions))
    calls = "".join(f'if (atoi(argv[1]) == {i}) {{ long r0; {body} printf("0:r0=%ld;", r0); }}\n'
                    for i, body in enumerate(bodies))
    fenceline.write("main.c", f"{PREFACE}#include <stdlib.h>\n{''.join(distinct)}\n"
                              f"int main(int argc, char **argv) {{\n{calls}}}\n")
    fenceline.run_program("cc", "-w", "main.c", "-o", "main")
    return ([states(each) for each in checked],
            [[fenceline.run_program("./main", str(i)).stdout] for i in range(len(bodies))])


def test_structs_and_macros(fenceline):
    ours, theirs = both(fenceline, [STRUCTS] * len(USES), USES)
    assert ours == theirs


class Functions:
    """Three that call each other anywhere, jump from anywhere, and note each step in `trace`."""

    def __init__(self, seed):
        self.random, self.seed, self.defined = random.Random(seed), seed, []
        self.text = f"static unsigned trace{seed};\n"
        for index in range(3):
            self.loops = 0
            body = self.labelled()
            self.text += f"static int f{seed}_{index}(int a, int b) {{ {body} return a - b; }}\n"
            self.defined.append(f"f{seed}_{index}")

    def labelled(self):
        """Each part may go on to a later one, or a few times back to the start of its loop."""
        text = "int tries = 0; "
        for ahead in [["top", "out"], ["top", "slow", "out"], ["top", "slow", "out"], []]:
            self.gotos = [f"if (tries++ < 2) goto {label};" if f"{label}:" in text
                          else f"goto {label};" for label in ahead]
            text += self.block(2 if "slow" in ahead else 1, False)
            text += next((f" {label}: " for label in ["top", "slow", "out"]
                          if f"{label}:" not in text), "")
        return text

    def value(self):
        return self.random.choice(["a", "b", "(a + 1) % 3", "b & 1", "2", "a < b"])

    def call(self):
        if not self.defined or self.random.random() < 0.85:
            return self.value()
        inner = self.call() if self.random.random() < 0.3 else self.value()
        return f"{self.random.choice(self.defined)}({self.value()}, {inner})"

    def expression(self):
        return self.random.choice(["{0}", "{0}", "({0}) && ({1})", "({0}) || ({1})",
                                   "({0}) ? ({1}) : b"]).format(self.call(), self.call())

    def block(self, depth, in_loop):
        return " ".join(self.statement(depth, in_loop) for _ in range(self.random.randint(1, 2)))

    def statement(self, depth, in_loop):
        kind = self.random.choice(["note", "set", "jump"] + ["if", "for", "do"] * (depth > 0))
        if kind == "note":
            return f"trace{self.seed} = trace{self.seed} * 3 + a + {self.random.randint(1, 9)};"
        if kind == "set":
            return f"{self.random.choice('ab')} = {self.expression()};"
        if kind == "jump":
            jumps = [f"return {self.expression()};"] * 2 + in_loop * ["break;"] + self.gotos
            return f"if ({self.value()}) {self.random.choice(jumps)}"
        if kind == "if":
            return (f"if ({self.expression()}) {{ {self.block(depth - 1, in_loop)} }} "
                    f"else {{ {self.block(depth - 1, in_loop)} }}")
        self.loops += 1
        i, test, body = f"i{self.loops}", self.call(), self.block(depth - 1, True)
        if kind == "do":
            return f"int {i} = 0; do {{ {body} }} while (++{i} < 2 && ({test}));"
        return f"for (int {i} = 0; {i} < 2 && ({test}); {i}++) {{ if (b == 5) continue; {body} }}"


def test_functions_that_jump_from_anywhere(fenceline):
    made = [Functions(seed) for seed in range(120)]
    bodies = [f"r0 = {each.defined[-1]}({each.seed % 3}, {each.seed % 4}); "
              f"r0 += 1000L * trace{each.seed};" for each in made]
    ours, theirs = both(fenceline, [each.text for each in made], bodies)
    assert ours == theirs and len({each[0] for each in theirs}) > 40


def test_a_struct_may_be_in_the_initial_state_and_the_condition(fenceline):
    checked = fenceline.check(
        "C t\n#define TWO 2\n{ struct pair { int a; int *p; }; struct pair s = { .a = TWO };\n"
        "  s.p = &x; x = 5; }\nP0(struct pair *s) { s->a += *s->p; }\nexists (s.a=7 /\\ s.p=x)\n")
    assert states(checked) == ["s.a=7; s.p=x;"] and checked["observation"] == "always"


def test_a_definition_takes_the_place_of_a_primitive(fenceline):
    checked = fenceline.check(
        "C t\n{}\nint x;\nvoid mutex_lock(int *p) { *p += 1; }\nvoid spin_lock_irq(int *p) "
        "{ *p += 2; }\nP0(void) { mutex_lock(&x); spin_lock_irq(&x); }\nexists (x=3)\n")
    assert checked["observation"] == "always"


NODE = "struct node { int value; struct node *next; }; struct node n;"


@pytest.mark.parametrize("definitions, code, words", [
    (NODE, "n.valeu = 1;", "did you mean 'value'"),
    (NODE, "n->value = 1;", "is a struct itself"),
    (NODE, "n.next.value = 1;", "after a pointer, write ->"),
    (NODE, "struct node mine;", "no structs of its own"),
    (NODE, "n.next = &n; *n.next = n;", "whole struct"),
    (NODE, "struct node *p = &n + 1;", "write &p[n]"),
    (NODE, "struct node *p = kmalloc(16, 0);", "no heap"),
    ("struct other o;", "", "struct other is not defined"),
    ("struct flags { int a : 1; };", "", "no bit-fields"),
    ("struct ops { void (*call)(int); };", "", "no pointers to functions"),
    ("int a[2] = { 1, 2, 3 };", "", "no room"),
    ("int f(int n) { return f(n); }", "f(1);", "calls itself"),
    ("int f(int n) { return n; }", "f();", "takes 1 argument"),
    ("int f(int n) { return; }", "f(1);", "the value that f returns"),
    ("void f(void) { r0 = 1; }", "int r0; f();", "r0 is not declared"),
    ("#define JOIN(x) x ## +", "JOIN(a);", "cannot join 'a' and '+'"),
    ("#define JOIN(x) ## x", "", "on each side"),
    ("#define A 1\n#define A 2", "", "defined already"),
    ("#ifdef A", "", "has no #endif"),
    ("#else", "", "follows no #if"),
    ("#if 1 +\n#endif", "", "expected"),
    ("", "goto out;", "no label out"),
    ("void f(void) { goto out; }", "f(); out: ;", "no label out"),
    ("int x;", "goto in; while (x) { in: x--; }", "cannot enter"),
    ("int x;", "goto in; top: x++; in: if (x < 2) goto top;", "cannot enter"),
    ("int x;", "a: x++; a: x--;", "two labels"),
    ("int x;", "for (;;) { top: if (x++) break; goto top; }", "back over a break"),
    ("#define A(x) x x x x x x x x x x", "A(A(A(A(A(A(A(1)))))));", "too long"),
    ("int x;", "spin_lock_irqsave(&x);", "takes 2 arguments"),
    ("int x;", "refcount_dec_and_tset(&x);", "did you mean 'refcount_dec_and_test'"),
    ("struct rcu_head h;", "call_rcu(&h, missing);", "a function that is defined"),
    ("struct rcu_head h; void f(struct rcu_head *p) {}",
     "for (int i = 0; i < 2; i++) call_rcu(&h, f);", "cannot be in a loop"),
    ("struct rcu_head h; void f(struct rcu_head *p) { call_rcu(p, f); }", "call_rcu(&h, f);",
     "too many")])
def test_what_cannot_be_pasted_is_refused_at_its_line(fenceline, definitions, code, words):
    fenceline.write("t.litmus", f"C t\n{{}}\n{definitions}\nP0(void) {{ {code} }}\n")
    first = fenceline("check", "t.litmus", status=2).stderr.splitlines()[0]
    assert words in first and first.startswith(("t.litmus:3:", "t.litmus:4:"))


@pytest.mark.parametrize("before, option, value, warnings", [
    ("", "SMP", 1, 0), ("", "DEBUG", 2, 1), ("#define CONFIG_DEBUG", "DEBUG", 1, 0),
    ("#undef CONFIG_DEBUG", "DEBUG", 2, 0), ("#undef CONFIG_SMP", "SMP", 2, 0)])
def test_an_option_is_off_with_a_warning(fenceline, before, option, value, warnings):
    checked = fenceline.check(
        f"C t\n{{}}\n{before}\nP0(int *x) {{\n#ifdef CONFIG_{option}\n*x += 1;\n#else\n*x += 2;\n"
        f"#endif\n}}\nlocations [x]\n")
    assert states(checked) == [f"[x]={value};"] and len(checked["warnings"]) == warnings


def test_a_goto_can_spin_and_hang(fenceline):
    text = ("C t\n{}\nint x, y;\nP0(void) { x = 1; smp_store_release(&y, 1); }\n"
            "P1(void) { again: if (smp_load_acquire(&y) != WANTED) goto again; int r0 = x; }\n"
            "exists (1:r0=0)\n")
    checked = fenceline.check(text.replace("WANTED", "1"))
    assert checked["observation"] == "never" and checked["findings"] == []
    assert fenceline.check(text.replace("WANTED", "2"))["hangs"]


def test_a_race_is_at_its_line_in_the_function(fenceline):
    checked = fenceline.check(f"C t\n{{}}\n{NODE}\nvoid set(struct node *p) {{ p->value = 1; }}\n"
                              "P0(void) { set(&n); }\nP1(void) { set(&n); }\n")
    assert [(each["kind"], each["line"]) for each in checked["findings"]] == [("race", 4)]


@pytest.mark.parametrize("form", ["yaml", "litmus"])
def test_pasted_code_keeps_its_meaning_when_converted(fenceline, form):
    ours, _ = both(fenceline, [STRUCTS] * len(USES), USES)
    fenceline("convert", "all", "--to", form, "--out", form)
    assert [states(each) for each in fenceline.tests("check", form, "--model", "sc")] == ours
