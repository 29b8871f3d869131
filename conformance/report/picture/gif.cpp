#include <fmt/format.h>
#include <gif_lib.h>

#include <algorithm>
#include <memory>

#include "captures/support/error.hpp"
#include "conformance/report/picture/picture.hpp"
#include "conformance/report/picture/raster.hpp"
#include "conformance/report/picture/replay.hpp"

namespace lcdscope {
namespace {

constexpr std::size_t most_gif_frames = 240;
// In hundredths of a second. A bus writes a screen in milliseconds, so brief frames are slowed and idle ones
// cut.
constexpr int briefest_gif_frame = 6;
constexpr int longest_gif_frame = 100;
constexpr int final_gif_frame = 250;

struct GifFrame {
    Dots dots;
    Ticks from = 0;
    Ticks lasted = 0;
};

/// Over the limit, the frame that was on the glass most briefly goes: settled screens outlast half-written
/// ones.
void add_gif_frame(std::vector<GifFrame>& frames, Dots dots, Ticks time) {
    if (!frames.empty()) {
        if (frames.back().dots == dots) return;
        frames.back().lasted = time - frames.back().from;
    }
    if (frames.size() == most_gif_frames) {
        // Among equals, the one that follows its predecessor most closely, which thins the run evenly.
        const auto weight = [](const GifFrame& frame) {
            return std::pair(frame.lasted, frame.from - (&frame - 1)->from);
        };
        frames.erase(std::ranges::min_element(frames.begin() + 1, frames.end(), {}, weight));
    }
    frames.push_back({std::move(dots), time});
}

std::vector<GifFrame> gif_frames_of(const Result& result) {
    std::vector<GifFrame> frames;
    for (const Stretch& stretch : result.history) {
        Display display = stretch.before;
        for (const Step& recorded : stretch.steps) {
            replay_step(display, recorded);
            add_gif_frame(frames, dots_of(screen_of(display, result.screen.geometry)),
                          recorded.operation.latch);
        }
    }
    add_gif_frame(frames, dots_of(result.screen), result.end);
    return frames;
}

class GifWriter {
public:
    GifWriter(const Profile& profile, RasterSize size) : size_(size) {
        int error = 0;
        file_.reset(EGifOpen(&bytes_, append, &error));
        if (!file_) throw Error(fmt::format("cannot encode the GIF: {}", GifErrorString(error)));
        std::array<GifColorType, 16> colours{};
        for (std::size_t i = 0; i < 2 * shade_count; ++i) {
            const std::uint32_t rgb = palette_of(profile, i >= shade_count)[i % shade_count];
            colours[i] = {static_cast<GifByteType>(rgb >> 16), static_cast<GifByteType>(rgb >> 8),
                          static_cast<GifByteType>(rgb)};
        }
        const ColorMapObject map{.ColorCount = colours.size(), .BitsPerPixel = 4, .Colors = colours.data()};
        EGifSetGifVersion(file_.get(), true);
        require(EGifPutScreenDesc(file_.get(), size.width, size.height, 8,
                                  static_cast<int>(Shade::background), &map));
        loop_for_ever();
    }

    /// Writes only the rectangle that differs from the frame before.
    void add(const Dots& dots, int hundredths) {
        std::vector<std::uint8_t> pixels = rasterise(dots, size_);
        if (dots.layout.unlit) {
            for (std::uint8_t& pixel : pixels) pixel += shade_count;
        }
        const Box box = changed_box(pixels);
        const GraphicsControlBlock control{.DisposalMode = DISPOSE_DO_NOT,
                                           .DelayTime = hundredths,
                                           .TransparentColor = NO_TRANSPARENT_COLOR};
        std::array<GifByteType, 4> extension{};
        EGifGCBToExtension(&control, extension.data());
        require(EGifPutExtension(file_.get(), GRAPHICS_EXT_FUNC_CODE, extension.size(), extension.data()));
        require(EGifPutImageDesc(file_.get(), box.left, box.top, box.right - box.left, box.bottom - box.top,
                                 false, nullptr));
        for (int y = box.top; y < box.bottom; ++y) {
            require(EGifPutLine(file_.get(), &pixels[(y * size_.width) + box.left], box.right - box.left));
        }
        shown_ = std::move(pixels);
    }

    std::string finish() {
        file_.reset();
        return std::move(bytes_);
    }

private:
    struct Box {
        int left, top, right, bottom;
    };
    struct Close {
        void operator()(GifFileType* file) const { EGifCloseFile(file, nullptr); }
    };

    static int append(GifFileType* file, const GifByteType* data, int length) {
        static_cast<std::string*>(file->UserData)->append(data, data + length);
        return length;
    }

    void require(int status) const {
        if (status == GIF_ERROR)
            throw Error(fmt::format("cannot encode the GIF: {}", GifErrorString(file_->Error)));
    }

    void loop_for_ever() {
        constexpr std::string_view application = "NETSCAPE2.0";
        constexpr std::array<GifByteType, 3> no_limit{1, 0, 0};
        require(EGifPutExtensionLeader(file_.get(), APPLICATION_EXT_FUNC_CODE));
        require(EGifPutExtensionBlock(file_.get(), application.size(), application.data()));
        require(EGifPutExtensionBlock(file_.get(), no_limit.size(), no_limit.data()));
        require(EGifPutExtensionTrailer(file_.get()));
    }

    Box changed_box(const std::vector<std::uint8_t>& pixels) const {
        if (shown_.empty()) return {0, 0, size_.width, size_.height};
        Box box{size_.width, size_.height, 0, 0};
        for (int y = 0; y < size_.height; ++y) {
            for (int x = 0; x < size_.width; ++x) {
                if (pixels[(y * size_.width) + x] == shown_[(y * size_.width) + x]) continue;
                box = {std::min(box.left, x), std::min(box.top, y), std::max(box.right, x + 1), y + 1};
            }
        }
        return box.right > 0 ? box : Box{0, 0, 1, 1};
    }

    RasterSize size_;
    std::string bytes_;
    std::vector<std::uint8_t> shown_;
    std::unique_ptr<GifFileType, Close> file_;
};

}  // namespace

std::string render_gif(const Result& result) {
    const std::vector<GifFrame> frames = gif_frames_of(result);
    int across = 0;
    int down = 0;
    for (const GifFrame& frame : frames) {
        across = std::max(across, frame.dots.layout.width());
        down = std::max(down, frame.dots.layout.height());
    }
    GifWriter writer(*result.profile, raster_size(across, down));
    for (const GifFrame& frame : frames) {
        const double hundredths = std::clamp<double>(result.header.timebase.seconds(frame.lasted) * 100,
                                                     briefest_gif_frame, longest_gif_frame);
        writer.add(frame.dots, &frame == &frames.back() ? final_gif_frame : static_cast<int>(hundredths));
    }
    return writer.finish();
}

}  // namespace lcdscope
