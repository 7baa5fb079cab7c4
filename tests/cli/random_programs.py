"""Random tests with counted loops, spins, pointers, the heap and globals. Each always ends."""


class Portable:
    def __init__(self, random):
        self.random = random

    def order(self, strong):
        return self.random.choice(["raw", "raw", strong, "seq_cst"])

    def place(self):
        return self.random.choice(["x", "y", "a[r0 & 1]"])

    def simple(self):
        register = self.random.choice(["r0", "r1"])
        value = self.random.randint(1, 3)
        return self.random.choice([
            f"store({self.place()}, {value}, {self.order('release')})",
            f"{register} = load({self.place()}, {self.order('acquire')})",
            f"{register} = fetch_add({self.place()}, {value}, {self.order('acq_rel')})",
            f"{register} = cas({self.place()}, 0, {value}, {self.order('acq_rel')})",
            f"store(p, &{self.random.choice('xy')}, {self.order('release')})",
            f"q = load(p, {self.order('acquire')}); {register} = load(*q)",
            f"q = load(p); store(*q, {value})",
        ])

    def statement(self):
        turns = self.random.choice([2, 3, 6, 9])
        return self.random.choice([
            self.simple(), self.simple(), self.simple(),
            f"for (i = 0; i < 2; i++) {{ {self.simple()} }}",
            f"for (i = 0; i < {turns}; i++) r1 += i",
            f"n = 0; while (!load(x) && n < {turns}) n++; if (n == {turns}) {{ {self.simple()} }}",
            "do { r0 = load(y) } while (cas(y, r0, r0 + 1) != r0)",
        ])

    def thread(self, index):
        lines = [self.statement() for _ in range(self.random.randint(1, 2))]
        if index == 0:
            lines.insert(self.random.randint(0, len(lines)), "store(go, 1, release)")
        elif self.random.random() < 0.4:
            lines.insert(0, f"while (!load(go, {self.order('acquire')})) {{}}")
        return ["r0 = 0; r1 = 0", *lines]

    def head(self):
        return 'init: {x: 0, y: 0, a: [0, 0], p: "&x"}\nobserve: [0:r0, 0:r1, 1:r0, 1:r1, x, y]\n'

    def text(self, name):
        threads = ["".join(f"    {line}\n" for line in self.thread(index)) for index in range(2)]
        return f"name: {name}\n{self.head()}threads:\n" + "".join(f"  - |\n{t}" for t in threads)


class InC(Portable):
    def order(self, strong):
        return "__ATOMIC_" + super().order(strong).replace("raw", "relaxed").upper()

    def place(self):
        return self.random.choice(["&x", "&y", "&heap[r0 & 1]"] * 6 + ["&global"])

    def simple(self):
        register = self.random.choice(["r0", "r1"])
        value = self.random.randint(1, 3)
        bit = self.random.choice([3, 3, 6])
        return self.random.choice([
            f"__atomic_store_n({self.place()}, {value}, {self.order('release')});",
            f"{register} = __atomic_load_n({self.place()}, {self.order('acquire')});",
            f"{register} = __atomic_fetch_add({self.place()}, {value}, {self.order('acq_rel')});",
            f"{register} = __sync_val_compare_and_swap({self.place()}, 0, {value});",
            f"{{ long *own = malloc(8); *own = {value}; "
            f"own = __atomic_exchange_n(&box, own, __ATOMIC_ACQ_REL); "
            f"if (own) {register} = *own; free(own); }}",
            f"__atomic_store_n(&p, {self.place()}, __ATOMIC_RELEASE);",
            f"{register} = LOAD(LOAD(&p));",
            f"{register} = LOAD(&heap[(uintptr_t)LOAD(&p) >> {bit} & 1]);",
        ])

    def statement(self):
        turns = self.random.choice([2, 3, 6, 9])
        return self.random.choice([
            self.simple(), self.simple(), self.simple(),
            f"for (int i = 0; i < 2; i++) {{ {self.simple()} }}",
            f"for (volatile int i = 0; i < {turns}; i++) r1 += i;",
            f"{{ int n = 0; while (!LOAD(&x) && n < {turns}) n++; "
            f"if (n == {turns}) {{ {self.simple()} }} }}",
            "do r0 = LOAD(&y); while (!__sync_bool_compare_and_swap(&y, r0, r0 + 1));",
        ])

    def thread(self, index):
        lines = [self.statement() for _ in range(self.random.randint(1, 2))]
        if index == 0:
            lines.insert(self.random.randint(0, len(lines)), "go = 1;")
        elif self.random.random() < 0.4:
            lines.insert(0, "while (!go) {}")
        return ["r0 = r1 = 0;", *lines]

    def head(self):
        return ("language: c\ninclude: [stdlib.h]\ncode: |\n  long global;\n"
                "  #define LOAD(at) __atomic_load_n(at, __ATOMIC_ACQUIRE)\n"
                "state: long x, y, *p = &x, *box, *heap = calloc(2, 8); volatile int go;\n"
                "after: r0 = x + 8 * y + 64 * heap[1]; free(heap); free(box);\n")
