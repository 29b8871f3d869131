#pragma once

#include <sched.h>

namespace lcdscope {

/// `wanted`, or the cores that this process may use if it is 0.
inline unsigned thread_count([[maybe_unused]] unsigned wanted) {
#ifdef __EMSCRIPTEN__
    // Threads need shared memory, which a browser denies to a page that is opened from disk.
    return 1;
#else
    if (wanted != 0) return wanted;
    cpu_set_t cores;
    return ::sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
#endif
}

}  // namespace lcdscope
