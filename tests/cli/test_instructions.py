"""What the checker computes for an instruction is what the machine, or its emulator, computes."""
import random

import pytest

from conftest import states

EDGES = [0, 1, -1, 2, 31, 32, 63, 0x7F, 0x80, 0x7FFFFFFF, 0x80000000, 2**63 - 1, -2**63, -77,
         0x123456789ABCDEF]

# Each line makes a result in the first register from the other two, and may use `a`.
X86 = """
leaq 5(%rbx,%rcx,4),%rax
movq %rbx,%rax; addl %ecx,%eax; adcq %rbx,%rax
movq %rbx,%rax; subw %cx,%ax; sbbq %rcx,%rax
movq %rbx,%rdx; addq %rcx,%rdx; seto %al; setl %ah
movq %rbx,%rdx; subl %ecx,%edx; decl %edx; setbe %al; setg %ah
cmpb %cl,%bl; cmovaq %rbx,%rax; cmovlel %ecx,%eax
movq %rbx,%rax; cmpq %rbx,%rcx; shll %cl,%eax; adcq $0,%rax
movq %rbx,%rax; sarw %cl,%ax; shrq $3,%rax; adcq $0,%rax
movq %rbx,%rax; roll %cl,%eax; rorb $3,%al; bswapq %rax
movq %rbx,%rax; mulq %rcx; xorq %rdx,%rax
movq %rbx,%rax; imull %ecx; addq %rdx,%rax; imulq $7,%rax,%rax
movq %rbx,%rax; orl $1,%ecx; xorl %edx,%edx; divl %ecx; addq %rdx,%rax
popcntq %rbx,%rax; orl $64,%ecx; bsrl %ecx,%edx; bsfq %rcx,%rcx; leaq (%rdx,%rcx,8),%rax
movq %rbx,%rax; btcq %rcx,%rax; adcq $0,%rax; negl %eax; notw %ax; cltq
movq %rbx,(a); lock btsl $3,(a); setc %al; lock sbbq %rcx,(a); xorq (a),%rax
pushq %rbx; pushq %rcx; movzwl 7(%rsp),%edx; popq %rax; popq %rcx; addq %rdx,%rax
call 1f; call 1f; jmp 2f; 1: addq %rbx,%rax; ret; 2: nop
movq %rbx,%rax; xaddl %ecx,%eax; xchgq %rcx,%rbx; addq %rbx,%rax
movq %rbx,(a); movq %rcx,8(a); movq 3(a),%rax; movb %cl,1(a); addl (a),%eax
movq %rbx,%xmm0; movd %ecx,%xmm1; punpcklqdq %xmm1,%xmm0; movdqa %xmm0,(a); movq 4(a),%rax
movq %rbx,%xmm0; pinsrq $1,%rcx,%xmm0; paddd %xmm0,%xmm0; pextrd $2,%xmm0,%eax
lock cmpxchg16b (a); setz %dl; lock cmpxchg16b (a); addq %rdx,%rax; addq 8(a),%rax
"""
ARM = """
adds w4,w1,w2; adc x0,x1,x2; cinc x0,x0,vs
subs x4,x1,x2; sbcs w0,w1,w2; mrs x4,nzcv; eor x0,x0,x4
cmp w1,w2; ccmp x1,x2,#9,hi; mrs x0,nzcv
cmn x1,x2; csinv x0,x1,x2,le; csneg w0,w0,w2,cs
bics w4,w1,w2,ror #7; csetm x0,mi; eon x0,x0,x1,asr #9
add x0,x1,w2,sxth #2; orn w0,w0,w1,lsr #3
lsl w0,w1,w2; asr w4,w1,w2; ror x5,x1,x2; madd x0,x0,x4,x5
smulh x0,x1,x2; umulh x4,x1,x2; smsubl x0,w1,w0,x4
sdiv x0,x1,x2; udiv w4,w1,w2; sdiv w5,w1,w2; msub x0,x0,x4,x5
ubfx x0,x1,#5,#40; bfi w0,w2,#3,#9; sbfiz x4,x2,#7,#11; bfxil x0,x4,#9,#20
sbfm w0,w1,#20,#4; ubfm x4,x2,#3,#9; extr x0,x0,x4,#13
rbit w0,w1; rev x4,x2; rev16 w5,w1; madd x0,x4,x5,x0
clz w0,w1; cls x4,x2; add x0,x0,x4,lsl #8; movk x0,#7,lsl #32
stp x1,x2,[sp,#-16]!; ldursh x0,[sp,#7]; ldp w4,w5,[sp],#16; add x0,x0,x5
bl 1f; bl 1f; b .+12; 1: add x0,x0,x1; ret; nop
stp x1,x2,[x3]; ldur x0,[x3,#3]; ldpsw x4,x5,[x3,#4]; madd x0,x4,x5,x0
mov x4,x1; mov x5,x2; casp x6,x7,x4,x5,[x3]; casp x6,x7,x4,x5,[x3]; add x0,x6,x7
dup v0.4s,w1; mov v0.h[5],w2; add v1.8h,v0.8h,v0.8h; str q1,[x3]; ldur x0,[x3,#5]
stp x1,x2,[x3]; ld2 {v0.4h,v1.4h},[x3]; addv h2,v1.4h; smov x0,v2.h[0]
"""
POWER = """
rlwinm r3,r4,7,25,3; rlwimi r3,r5,3,4,20
rldicl r3,r4,9,3; rldicr r6,r5,60,50; andc r3,r3,r6
slw r3,r4,r5; sraw r6,r4,r5; srd r7,r4,r5; xor r3,r3,r6; nor r3,r3,r7
mulhdu r3,r4,r5; addis r3,r3,-5; cntlzw r6,r4; add r3,r3,r6
cmplw cr7,r4,r5; bgt cr7,1f; li r3,4; 1: cmpd r4,r5; ble 2f; ori r3,r3,1; 2: nop
li r6,3; mtctr r6; 1: add r3,r3,r4; bdnz 1b
"""
MACHINES = {"x86_64": (X86, "rax rbx rcx"), "aarch64": (ARM, "X0 X1 X2"),
            "ppc64le": (POWER, "r3 r4 r5")}


@pytest.mark.parametrize("arch", MACHINES)
def test_arithmetic_agrees_with_the_machine(fenceline, arch):
    code, registers = MACHINES[arch]
    result, left, right = registers.split()
    choose = random.Random(1).choice
    documents = []
    for number, line in enumerate(code.strip().splitlines() * 4):
        init = f'a: [0, 0], "0:{left}": {choose(EDGES)}, "0:{right}": {choose(EDGES)}'
        init += ', "0:X3": a' if arch == "aarch64" else ""
        documents.append(f'name: t{number}\narch: {arch}\ninit: {{{init}}}\nthreads: ["{line}"]\n'
                         f'observe: ["0:{result}"]\n')
    file = fenceline.write("t.yaml", "---\n".join(documents))
    checked = fenceline.tests("check", file)
    ran = fenceline.tests("run", file, "--arch", arch, "-n", 1, status=None)
    assert len(checked) == len(ran) == len(documents)
    for document, ours, theirs in zip(documents, checked, ran):
        assert len(states(ours)) == 1 and states(ours) == states(theirs), document


@pytest.mark.parametrize("code, reason", [
    ("movq -8(%rsp),%rax", "undefined"), ("imulq %rbx,%rax; jo 1f; 1: nop", "undefined"),
    ("movq %rsp,%rax", "an address"), ("rdtsc", "does not know 'rdtsc'")])
def test_what_is_not_followed_is_unknown(fenceline, code, reason):
    result = fenceline.check(f'arch: x86_64\nthreads: ["{code}"]\nexists: 0:rax=1\n')
    assert result["observation"] == "unknown" and reason in result["reason"]


def test_scalable_vectors_follow_their_predicate(fenceline):
    text = ("AArch64 sve\n{ int a[4]; 0:X0=a; }\nP0;\nPTRUE P0.S,VL3;\nINDEX Z0.S,#5,#2;\n"
            "ST1W {Z0.S},P0,[X0];\nlocations [a;]\n")
    assert states(fenceline.check(text)) == ["a[0]=5; a[1]=7; a[2]=9; a[3]=0;"]
