"""Random statements that mean the same in a portable test and, with these macros, in C."""
ORDERS = ["relaxed", "acquire", "release", "acq_rel", "seq_cst"]
# The portable statements, in C.
MACROS = "".join(f"  #define {order} __ATOMIC_{order.upper()}\n" for order in ORDERS) + """\
  #define plain 99
  #define load(x, o) (o == plain ? x : __atomic_load_n(&x, o % plain))
  #define store(x, v, o) (o == plain ? (void)(x = v) : __atomic_store_n(&x, v, o % plain))
  #define exchange(x, v, o) __atomic_exchange_n(&x, v, o)
  #define fetch_add(x, v, o) __atomic_fetch_add(&x, v, o)
  #define cas(x, e, v, o, f) ({ long t = e; __atomic_compare_exchange_n(&x, &t, v, 0, o, f); t; })
  #define cas_weak(x, e, v, o, f) __atomic_compare_exchange_n(&x, e, v, 1, o, f)
  #define fence(o) __atomic_thread_fence(o)
  #define lock(m) pthread_mutex_lock(&m)
  #define unlock(m) pthread_mutex_unlock(&m)
"""


def statement(dice, register, has_loops):
    x, y = dice.choice(["xy", "yx", "xx"])
    value, other = dice.randint(1, 2), dice.randint(0, 2)
    read = dice.choice(["relaxed", "acquire", "seq_cst"])
    write = dice.choice(["relaxed", "release", "seq_cst"])
    update = dice.choice(ORDERS)
    simple = [f"{register} = load({x}, {read})"] * 3 + [f"store({x}, {value}, {write})"] * 4 + [
        f"store({x}, 0, {write})", f"{register} = exchange({x}, {value}, {update})",
        f"{register} = fetch_add({x}, 1, {update})", f"fence({dice.choice(ORDERS[1:])})",
        f"{register} = cas({x}, {other}, {value}, {update}, relaxed)",
        f"if (load({x}, {read})) {register} = load(z, plain)", f"store(z, {value}, plain)"]
    loops = [
        f"while (load({x}, {read}) == 0) {{}}",
        f"do {{ {register} = load({x}, {read}); }} while ({register} != load({y}, {read}))",
        f"do {{ r2 = load({x}, relaxed); {register} = load(y, {read}); }}"
        f" while (r2 != load({x}, relaxed))",
        f"while (cas({x}, {other}, {value}, {update}, relaxed) != {other}) {{}}",
        f"while (cas(s, 0, 1, acquire, relaxed)) {{}} {dice.choice(simple)}; store(s, 0, {write})",
        f"{register} = load({x}, relaxed);"
        f" while (!cas_weak({x}, &{register}, {register} + 1, {update}, relaxed)) {{}}",
        f"while (load({x}, {read}) == 0 && {register} < 2) {register}++",
        f"while (load({x}, {read}) == 0) {register} = load(z, plain)",
        f"lock(m); {dice.choice(simple)}; unlock(m)"]
    return dice.choice(loops if has_loops and dice.random() < 0.35 else simple)
