/*
 * Native AOT fixes the vector width when it compiles, so the tool is compiled once for each level of x86-64. mucwcsp is the
 * build for level 4. This runs before any of its .NET code, and on another processor hands over to the build for that level.
 */
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

#define LEVEL_SUFFIX ".x86-64-v"
#define HAS __builtin_cpu_supports

enum { SSE4 = 2, AVX2 = 3, AVX512 = 4 };

static int processor_level(void)
{
    __builtin_cpu_init();
    if (!(HAS("avx2") && HAS("bmi") && HAS("bmi2") && HAS("fma")))
        return SSE4;

    /* Processors older than VBMI slow their clock for 512-bit vectors, so the JIT compiler avoids those there too. */
    int has_avx512 = HAS("avx512f") && HAS("avx512bw") && HAS("avx512cd") && HAS("avx512dq") && HAS("avx512vl");
    return has_avx512 && HAS("avx512vbmi") ? AVX512 : AVX2;
}

/* glibc gives a constructor the arguments of main. */
__attribute__((constructor(101))) static void run_the_build_for_this_processor(int argc, char **argv)
{
    (void)argc;
    int level = processor_level();
    if (level == AVX512)
        return;
    char path[PATH_MAX + sizeof LEVEL_SUFFIX + 1];
    ssize_t length = readlink("/proc/self/exe", path, PATH_MAX);
    if (length <= 0)
        return;
    path[length] = '\0';
    if (strstr(strrchr(path, '/'), LEVEL_SUFFIX))
    {
        /* So that top and killall know every build by one name. */
        prctl(PR_SET_NAME, "mucwcsp");
        return;
    }

    sprintf(path + length, LEVEL_SUFFIX "%c", '0' + level);
    execv(path, argv);
    fprintf(stderr, "error: this processor needs %s, which cannot be run: %m\n", path);
    _exit(1);
}
