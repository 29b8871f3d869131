#include "conformance/batch/in_order.hpp"

#include <algorithm>
#include <condition_variable>
#include <future>
#include <map>
#include <mutex>
#include <vector>

#include "captures/support/cores.hpp"

namespace lcdscope {
namespace {

class OrderedQueue {
public:
    OrderedQueue(std::size_t count, std::size_t window) : count_(count), window_(window) {}

    void serve(const std::function<Delivery(std::size_t)>& work) {
        std::unique_lock lock(mutex_);
        try {
            for (;;) {
                room_.wait(lock, [&] { return failure_ || started_ < delivered_ + window_; });
                if (failure_ || started_ == count_) return;
                const std::size_t index = started_++;
                lock.unlock();
                Delivery delivery = work(index);
                lock.lock();
                waiting_.emplace(index, std::move(delivery));
                deliver();
            }
        } catch (...) {
            if (!lock.owns_lock()) lock.lock();
            if (!failure_) failure_ = std::current_exception();
            room_.notify_all();
        }
    }

    void rethrow() const {
        if (failure_) std::rethrow_exception(failure_);
    }

private:
    void deliver() {
        while (!failure_ && waiting_.contains(delivered_)) {
            const auto next = waiting_.extract(delivered_++);
            if (next.mapped()) next.mapped()();
        }
        room_.notify_all();
    }

    std::size_t count_;
    std::size_t window_;
    std::mutex mutex_;
    std::condition_variable room_;
    std::size_t started_ = 0;
    std::size_t delivered_ = 0;
    std::map<std::size_t, Delivery> waiting_;
    std::exception_ptr failure_;
};

}  // namespace

void run_in_order(std::size_t count, unsigned jobs, const std::function<Delivery(std::size_t)>& work) {
    constexpr std::size_t most_threads = 256;
    constexpr std::size_t waiting_per_thread = 64;
    const std::size_t threads = std::min({std::size_t{thread_count(jobs)}, count, most_threads});
    OrderedQueue queue(count, std::max<std::size_t>(threads, 1) * waiting_per_thread);
    {
        // Each waits for its thread when it is destroyed, as std::jthread would, which Emscripten lacks.
        std::vector<std::future<void>> helpers;
        for (std::size_t i = 1; i < threads; ++i)
            helpers.push_back(std::async(std::launch::async, [&] { queue.serve(work); }));
        queue.serve(work);
    }
    queue.rethrow();
}

}  // namespace lcdscope
