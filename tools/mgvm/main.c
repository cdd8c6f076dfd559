// mgvm on one computer. tools/mpi has the other main().
#include "tools/mgvm/command.h"

int main(int count, char **words) {
    return program_run(count, words, NULL);
}
