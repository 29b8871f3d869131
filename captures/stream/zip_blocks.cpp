#include "captures/stream/zip_blocks.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <condition_variable>
#include <cstdlib>
#include <thread>

#include "captures/support/cores.hpp"

namespace lcdscope {
namespace {

/// PulseView writes members of up to 10 MiB.
constexpr std::uint64_t largest_held_member = std::uint64_t{12} << 20;
/// All members in flight together.
constexpr std::uint64_t inflated_budget = std::uint64_t{24} << 20;
/// Below this, starting threads costs more than they save.
constexpr std::uint64_t smallest_parallel_capture = std::uint64_t{6} << 20;
/// What a worker finds ahead in one member. The consumer scans the rest of a denser one itself.
constexpr std::size_t edges_found_ahead = 16384;

struct FreeSamples {
    void operator()(char* bytes) const { std::free(bytes); }
};
using SampleBuffer = std::unique_ptr<char[], FreeSamples>;

/// Touching a member's thousand small pages takes longer than inflating it, so a long capture asks for huge
/// ones. Short captures do better with the memory that the one before them left.
SampleBuffer allocate_samples(std::size_t bytes, bool long_capture) {
    constexpr std::size_t huge_page = std::size_t{2} << 20;
    void* memory = nullptr;
    if (::posix_memalign(&memory, long_capture ? huge_page : sizeof memory, bytes) != 0)
        throw std::bad_alloc();
    if (long_capture) ::madvise(memory, bytes - bytes % huge_page, MADV_HUGEPAGE);
    return SampleBuffer(static_cast<char*>(memory));
}

class StreamedMembers : public SampleBlocks {
public:
    StreamedMembers(std::unique_ptr<Zip> zip, std::vector<const ZipMember*> members, std::size_t unit_size)
        : zip_(std::move(zip)),
          blocks_(stream_blocks({zip_->stream(std::move(members)), zip_->name()}, unit_size)) {}

    std::optional<Block> next() override { return blocks_->next(); }
    std::optional<double> progress() const override { return blocks_->progress(); }
    std::optional<std::string> cut() const override { return blocks_->cut(); }

private:
    std::unique_ptr<Zip> zip_;
    std::unique_ptr<SampleBlocks> blocks_;
};

/// Member n goes through slot n modulo their number; a worker waits until the consumer has left that slot.
/// There is one buffer for each worker, so that dense traffic takes no more memory than sparse.
class HeldMembers : public SampleBlocks {
public:
    HeldMembers(std::unique_ptr<Zip> zip, std::vector<const ZipMember*> members, SampleLayout layout,
                unsigned threads)
        : zip_(std::move(zip)), members_(std::move(members)), layout_(layout) {
        std::uint64_t total = 0;
        for (const ZipMember* member : members_) {
            starts_.push_back(static_cast<Ticks>(total / layout.unit_size));
            total += member->size;
            largest_ = std::max(largest_, member->size);
        }
        long_ = total >= smallest_parallel_capture && members_.size() > 1;
        threads = long_ ? thread_count(threads) : 1;
        thread_count_ = threads == 1 ? 0 : std::min<std::uint64_t>({inflated_budget / largest_, threads, 16});
        // Enough to keep the workers busy while the consumer looks for the pins.
        slots_.resize(thread_count_ == 0 ? 1 : 2 * thread_count_ + 16);
        spare_.resize(thread_count_);
    }
    HeldMembers(const HeldMembers&) = delete;
    HeldMembers& operator=(const HeldMembers&) = delete;
    ~HeldMembers() override {
        {
            const std::lock_guard lock(mutex_);
            claimed_ = members_.size();
        }
        slot_freed_.notify_all();
        for (std::thread& worker : workers_) worker.join();
    }

    std::optional<Block> next() override {
        if (handed_ == members_.size()) return std::nullopt;
        Slot& slot = slots_[handed_ % slots_.size()];
        if (thread_count_ == 0) {
            inflate(handed_, slot, packed_);
        } else {
            await(slot);
        }
        ++handed_;
        return slot.block;
    }
    std::optional<double> progress() const override {
        return static_cast<double>(handed_) / static_cast<double>(members_.size());
    }
    std::optional<std::string> cut() const override { return zip_->cut(); }

private:
    struct Slot {
        SampleBuffer buffer;
        std::vector<Edge> edges;
        Block block;
        std::exception_ptr error;
        bool ready = false;
    };

    void inflate(std::size_t index, Slot& slot, std::vector<char>& packed) const {
        const ZipMember& member = *members_[index];
        if (!slot.buffer) slot.buffer = allocate_samples(largest_, long_);
        SampleBlock samples{{}, starts_[index]};
        std::size_t found = 0;
        zip_->extract(member, std::span(slot.buffer.get(), member.size), packed, [&](std::size_t bytes) {
            samples.bytes = {slot.buffer.get(), bytes - bytes % layout_.unit_size};
            // The room grows as needed, since most members have few edges and fresh pages are dear.
            while (found < edges_found_ahead && !samples.done(layout_)) {
                if (found == slot.edges.size()) slot.edges.resize(std::max<std::size_t>(2 * found, 2048));
                found += scan_edges(samples, layout_, std::span(slot.edges).subspan(found));
            }
        });
        slot.block = {samples, std::span(slot.edges).first(found)};
    }

    void await(Slot& slot) {
        while (workers_.size() < thread_count_) workers_.emplace_back([this] { work(); });
        std::unique_lock lock(mutex_);
        if (released_ < handed_) {
            Slot& used = slots_[released_++ % slots_.size()];
            used.ready = false;
            if (used.edges.size() == edges_found_ahead) used.edges = std::vector<Edge>();
            recycle(used);
            slot_freed_.notify_one();
        }
        slot_filled_.wait(lock, [&] { return slot.ready; });
        if (slot.error) std::rethrow_exception(slot.error);
    }

    void recycle(Slot& slot) {
        if (slot.buffer) spare_.push_back(std::move(slot.buffer));
    }

    void work() {
        std::vector<char> packed;
        std::unique_lock lock(mutex_);
        for (;;) {
            slot_freed_.wait(lock, [&] {
                return claimed_ == members_.size() ||
                       (claimed_ < released_ + slots_.size() && !spare_.empty());
            });
            if (claimed_ == members_.size()) return;
            const std::size_t index = claimed_++;
            Slot& slot = slots_[index % slots_.size()];
            slot.buffer = std::move(spare_.back());
            spare_.pop_back();
            lock.unlock();
            try_to_inflate(index, slot, packed);
            lock.lock();
            // A member scanned to its end needs no bytes, and its buffer is still in this core's cache.
            if (slot.block.samples.done(layout_)) recycle(slot);
            slot.ready = true;
            if (index == released_) slot_filled_.notify_one();
        }
    }

    void try_to_inflate(std::size_t index, Slot& slot, std::vector<char>& packed) const {
        try {
            inflate(index, slot, packed);
        } catch (...) {
            slot.error = std::current_exception();
        }
    }

    std::unique_ptr<Zip> zip_;
    std::vector<const ZipMember*> members_;
    SampleLayout layout_;
    std::vector<Ticks> starts_;
    std::uint64_t largest_ = 1;
    bool long_ = false;
    std::size_t thread_count_ = 0;
    std::size_t handed_ = 0;
    std::vector<char> packed_;
    std::vector<std::thread> workers_;

    std::mutex mutex_;
    std::condition_variable slot_freed_;
    std::condition_variable slot_filled_;
    std::vector<Slot> slots_;
    std::vector<SampleBuffer> spare_;
    std::size_t claimed_ = 0;
    std::size_t released_ = 0;
};

}  // namespace

std::unique_ptr<SampleBlocks> zip_blocks(std::unique_ptr<Zip> zip, std::vector<const ZipMember*> members,
                                         SampleLayout layout, unsigned threads) {
    const auto can_hold = [&](const ZipMember* member) {
        return !member->cut && member->size > 0 && member->size <= largest_held_member &&
               member->size % layout.unit_size == 0;
    };
    if (members.empty() || !std::ranges::all_of(members, can_hold)) {
        return std::make_unique<StreamedMembers>(std::move(zip), std::move(members), layout.unit_size);
    }
    return std::make_unique<HeldMembers>(std::move(zip), std::move(members), layout, threads);
}

}  // namespace lcdscope
