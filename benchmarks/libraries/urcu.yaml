# liburcu's inline functions, which need no library to link. Debian keeps their headers, which serve every
# machine, in a folder of the host's.
name: urcu-wfcqueue
language: c
package: liburcu-dev
flags: [-D_LGPL_SOURCE, -idirafter, /usr/include/x86_64-linux-gnu]
include: [urcu/wfcqueue.h]
code: struct item { struct cds_wfcq_node node; int value; };
state: struct cds_wfcq_head head; struct cds_wfcq_tail tail; struct item one, other;
setup: cds_wfcq_init(&head, &tail);
threads:
  - one.value = 1; cds_wfcq_enqueue(&head, &tail, &one.node);
  - other.value = 2; cds_wfcq_enqueue(&head, &tail, &other.node);
  - "struct item *got = (void *)cds_wfcq_dequeue_blocking(&head, &tail); r0 = got ? got->value : 3;"
forbidden: 2:r0=0
---
name: urcu-lfstack
language: c
package: liburcu-dev
flags: [-D_LGPL_SOURCE, -idirafter, /usr/include/x86_64-linux-gnu]
include: [urcu/lfstack.h]
code: struct item { struct cds_lfs_node node; int value; };
state: struct cds_lfs_stack stack; struct item one, other;
setup: cds_lfs_init(&stack);
threads:
  - one.value = 1; cds_lfs_push(&stack, &one.node);
  - other.value = 2; cds_lfs_push(&stack, &other.node);
  - "struct item *got = (void *)cds_lfs_pop_blocking(&stack); r0 = got ? got->value : 3;"
forbidden: 2:r0=0
---
name: urcu-pointer
language: c
package: liburcu-dev
flags: [-D_LGPL_SOURCE, -idirafter, /usr/include/x86_64-linux-gnu]
include: [stdlib.h, urcu/pointer.h]
state: int *current;
threads:
  - int *fresh = malloc(sizeof *fresh); *fresh = 7; rcu_assign_pointer(current, fresh);
  - "int *seen = rcu_dereference(current); r0 = seen ? *seen : 7;"
after: free(current);
forall: 1:r0=7
