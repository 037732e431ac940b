/*
 * Up to half of a short run goes to page faults, one for each 4 KB that the heap grows. The collector commits its heap 64 KB
 * at a time, too little for the kernel to use a huge page, and its own setting for large pages needs them set aside by root.
 * So the linker routes its calls through here (--wrap), and each commit is widened to whole transparent huge pages. The extra
 * bytes are the heap's own, and stay zero until the collector comes to them.
 */
#include <stdint.h>
#include <sys/mman.h>

#define HUGE_PAGE ((uintptr_t)2 << 20)

/* The runtime reserves its heap at its start, before any other mapping of this size. */
#define SMALLEST_HEAP ((size_t)1 << 30)

void *__real_mmap64(void *address, size_t size, int protection, int flags, int file, int64_t offset);
int __real_mprotect(void *address, size_t size, int protection);

static uintptr_t heap_start, heap_end;

static uintptr_t round_down(uintptr_t address) { return address & ~(HUGE_PAGE - 1); }

static uintptr_t round_up(uintptr_t address) { return round_down(address + HUGE_PAGE - 1); }

void *__wrap_mmap64(void *address, size_t size, int protection, int flags, int file, int64_t offset)
{
    void *mapped = __real_mmap64(address, size, protection, flags, file, offset);
    if (heap_end == 0 && mapped != MAP_FAILED && protection == PROT_NONE && size >= SMALLEST_HEAP)
    {
        heap_start = round_up((uintptr_t)mapped);
        heap_end = round_down((uintptr_t)mapped + size);
    }

    return mapped;
}

int __wrap_mprotect(void *address, size_t size, int protection)
{
    uintptr_t start = round_down((uintptr_t)address), end = round_up((uintptr_t)address + size);
    if (protection != (PROT_READ | PROT_WRITE) || start < heap_start || end > heap_end)
        return __real_mprotect(address, size, protection);
    madvise((void *)start, end - start, MADV_HUGEPAGE);

    /* The collector asks for this next, and for its own few bytes alone that would split the page. */
    madvise((void *)start, end - start, MADV_DODUMP);
    return __real_mprotect((void *)start, end - start, protection);
}
