/* A program here defines test(), and passes if it returns with `failed_line` still 0. */
#ifndef CHECK_H
#define CHECK_H

int failed_line, checks;

cmm_func check(int holds, int line)
{
    checks++;
    if (!holds && !failed_line)
        failed_line = line;
}

#define CHECK(condition) check((condition) ? 1 : 0, __LINE__)

/* Assembly that changes every mode and AP0, and returns 0. */
cmm_func upset();

#endif
