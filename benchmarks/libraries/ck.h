// Concurrency Kit's configuration, for a machine other than the one that it was installed on.
#include <ck_md.h>

#ifndef __x86_64__
#undef CK_MD_TSO
#define CK_MD_RMO
#endif
