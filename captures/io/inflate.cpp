#include "captures/io/inflate.hpp"

#include <fmt/format.h>
#include <isa-l/igzip_lib.h>

#include <algorithm>

namespace lcdscope {
namespace {

class InflatingStream : public ByteStream {
public:
    InflatingStream(Input input, Wrapper wrapper)
        : input_(std::move(input)),
          wrapper_(wrapper),
          state_(std::make_unique_for_overwrite<inflate_state>()) {
        start();
    }

    std::size_t read(std::span<char> into) override {
        while (!cut_ && (state_->block_state != ISAL_BLOCK_FINISH || start_next_gzip_member())) {
            const std::size_t count = inflate_window(into);
            if (count > 0) return count;
            cut_ = state_->block_state != ISAL_BLOCK_FINISH && !input_.more();
        }
        return 0;
    }
    std::optional<double> progress() const override { return input_.progress(); }
    std::optional<std::string> cut() const override {
        if (!cut_) return std::nullopt;
        return fmt::format("the compressed data stops at byte {}", input_.offset());
    }

private:
    void start() {
        isal_inflate_init(state_.get());
        if (wrapper_ == Wrapper::none) return;
        // ISA-L 2.30 cannot resume a gzip header that it was given in pieces, so it is read here at once.
        isal_gzip_header header;
        isal_gzip_header_init(&header);
        const std::string_view bytes = input_.peek(1 << 15);
        offer(bytes);
        const int status = isal_read_gzip_header(state_.get(), &header);
        cut_ = status == ISAL_END_INPUT;
        if (!cut_ && status != ISAL_DECOMP_OK) fail("the gzip header is damaged");
        input_.consume(bytes.size() - state_->avail_in);
        state_->crc_flag = ISAL_GZIP_NO_HDR_VER;
    }

    bool start_next_gzip_member() {
        if (wrapper_ == Wrapper::none || input_.peek(2) != "\x1F\x8B") return false;
        start();
        return !cut_;
    }

    void offer(std::string_view bytes) {
        state_->next_in = reinterpret_cast<std::uint8_t*>(const_cast<char*>(bytes.data()));
        state_->avail_in = bytes.size();
    }

    std::size_t inflate_window(std::span<char> into) {
        const std::string_view window = input_.window();
        const std::size_t room = std::min<std::size_t>(into.size(), UINT32_MAX);
        offer(window);
        state_->next_out = reinterpret_cast<std::uint8_t*>(into.data());
        state_->avail_out = room;
        const int status = isal_inflate(state_.get());
        input_.consume(window.size() - state_->avail_in);
        if (status == ISAL_INCORRECT_CHECKSUM) fail("the data is damaged (bad CRC)");
        if (status != ISAL_DECOMP_OK) fail("the compressed data is damaged");
        return room - state_->avail_out;
    }

    [[noreturn]] void fail(std::string_view cause) const {
        input_.fail(fmt::format("byte {}: {}", input_.offset(), cause));
    }

    Input input_;
    Wrapper wrapper_;
    std::unique_ptr<inflate_state> state_;
    bool cut_ = false;
};

}  // namespace

std::unique_ptr<ByteStream> inflating(Input compressed, Wrapper wrapper) {
    return std::make_unique<InflatingStream>(std::move(compressed), wrapper);
}

}  // namespace lcdscope
