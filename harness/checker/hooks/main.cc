// The worker of the source checker. See checker/replay/supervisor.h.
#include <unistd.h>

#include "checker/replay/supervisor.h"

// Nothing of the program's is to be destroyed.
int main() { _exit(fenceline::replay::supervise()); }
