#include "conformance/batch/in_order.hpp"

#include <gtest/gtest.h>

#include <atomic>
#include <numeric>
#include <thread>

namespace lcdscope {
namespace {

// The deliveries share plain variables, so ThreadSanitizer shows it if two ever overlap.

TEST(InOrder, DeliversInTurnWhenTheFirstJobEndsLate) {
    std::vector<std::size_t> delivered;
    std::atomic<int> done = 0;
    run_in_order(2000, 4, [&](std::size_t index) -> Delivery {
        while (index == 0 && done < 100) std::this_thread::yield();
        ++done;
        return [&, index] { delivered.push_back(index); };
    });
    std::vector<std::size_t> all(2000);
    std::iota(all.begin(), all.end(), 0);
    EXPECT_EQ(delivered, all);
}

TEST(InOrder, StopsAtAFailureInAJobOrADelivery) {
    for (const bool in_job : {true, false}) {
        std::size_t delivered = 0;
        std::atomic<int> started = 0;
        const auto work = [&](std::size_t index) -> Delivery {
            ++started;
            if (in_job && index == 50) throw std::range_error("job");
            return [&, index] { index == 50 ? throw std::range_error("delivery") : ++delivered; };
        };
        EXPECT_THROW(run_in_order(100'000, 4, work), std::range_error);
        EXPECT_LE(delivered, 50);
        EXPECT_LT(started, 1000);
    }
}

}  // namespace
}  // namespace lcdscope
