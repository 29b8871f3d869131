#include "captures/formats/writers.hpp"

#include "captures/support/error.hpp"
#include "captures/support/output_file.hpp"

namespace lcdscope {
namespace {

using WriterFactory = std::unique_ptr<CaptureWriter> (*)(ByteSink, const Header&);

class FileWriter : public CaptureWriter {
public:
    FileWriter(const std::string& path, const Header& header, WriterFactory make)
        : file_(path), writer_(make([this](std::string_view bytes) { file_.write(bytes); }, header)) {}

    void write(std::span<const Edge> edges) override { writer_->write(edges); }
    void finish(Ticks end) override {
        writer_->finish(end);
        file_.commit();
    }

private:
    OutputFile file_;
    std::unique_ptr<CaptureWriter> writer_;
};

void write_whole(CaptureWriter& writer, const Waveform& waveform) {
    writer.write(waveform.edges);
    writer.finish(waveform.end);
}

std::string written_bytes(const Waveform& waveform, WriterFactory make) {
    std::string all;
    write_whole(*make([&](std::string_view bytes) { all += bytes; }, waveform.header), waveform);
    return all;
}

class SavingSource : public Source {
public:
    SavingSource(std::unique_ptr<Source> source, const std::string& path)
        : source_(std::move(source)), writer_(sr_writer(path, source_->header())) {}

    const Header& header() const override { return source_->header(); }
    std::span<const Edge> next() override {
        if (!writer_) return {};
        std::span<const Edge> edges;
        try {
            edges = source_->next();
        } catch (const Error&) {
            finish();
            throw;
        }
        writer_->write(edges);
        any_edge_ = any_edge_ || !edges.empty();
        if (edges.empty()) finish();
        return edges;
    }
    std::optional<double> progress() const override { return source_->progress(); }
    Ticks end() const override { return source_->end(); }
    std::optional<std::string> truncated() const override { return source_->truncated(); }
    std::vector<std::uint64_t> edge_counts() const override { return source_->edge_counts(); }

private:
    void finish() {
        const std::unique_ptr<CaptureWriter> writer = std::move(writer_);
        if (any_edge_) writer->finish(source_->end());
    }

    std::unique_ptr<Source> source_;
    std::unique_ptr<CaptureWriter> writer_;
    bool any_edge_ = false;
};

}  // namespace

std::unique_ptr<CaptureWriter> sr_writer(const std::string& path, const Header& header) {
    return std::make_unique<FileWriter>(path, header, WriterFactory{sr_writer});
}

std::unique_ptr<CaptureWriter> vcd_writer(const std::string& path, const Header& header) {
    return std::make_unique<FileWriter>(path, header, WriterFactory{vcd_writer});
}

void write_sr(const std::string& path, const Waveform& waveform) {
    write_whole(*sr_writer(path, waveform.header), waveform);
}

void write_vcd(const std::string& path, const Waveform& waveform) {
    write_whole(*vcd_writer(path, waveform.header), waveform);
}

std::string to_sr(const Waveform& waveform) { return written_bytes(waveform, sr_writer); }
std::string to_vcd(const Waveform& waveform) { return written_bytes(waveform, vcd_writer); }

std::unique_ptr<Source> tee_to_sr(std::unique_ptr<Source> source, const std::string& path) {
    return std::make_unique<SavingSource>(std::move(source), path);
}

}  // namespace lcdscope
