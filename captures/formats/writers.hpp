#pragma once

#include "captures/io/zip_writer.hpp"
#include "captures/stream/waveform.hpp"

namespace lcdscope {

/// Writes a stream of edges in some format, in constant memory. Members throw Error.
class CaptureWriter {
public:
    virtual ~CaptureWriter() = default;

    virtual void write(std::span<const Edge> edges) = 0;
    /// Ends the recording at `end`. Without this call no file appears.
    virtual void finish(Ticks end) = 0;
};

/// A sigrok session, which starts at the first edge and in which floating lines read high.
/// It needs a sampled timebase: see sample().
std::unique_ptr<CaptureWriter> sr_writer(const std::string& path, const Header& header);
std::unique_ptr<CaptureWriter> sr_writer(ByteSink sink, const Header& header);
/// A VCD, which states the sample rate if there is one. Negative times are shifted to start at 0.
std::unique_ptr<CaptureWriter> vcd_writer(const std::string& path, const Header& header);
std::unique_ptr<CaptureWriter> vcd_writer(ByteSink sink, const Header& header);

void write_sr(const std::string& path, const Waveform& waveform);
void write_vcd(const std::string& path, const Waveform& waveform);
/// The bytes of the same files.
std::string to_sr(const Waveform& waveform);
std::string to_vcd(const Waveform& waveform);

/// Streams `source` and saves it as a sigrok session, which appears when the stream has ended.
/// If the source fails, what came before is saved.
std::unique_ptr<Source> tee_to_sr(std::unique_ptr<Source> source, const std::string& path);

}  // namespace lcdscope
