#pragma once

#include "captures/io/zip.hpp"
#include "captures/stream/sample_reader.hpp"

namespace lcdscope {

/// The samples of zip members, in order. Those of a long capture are inflated and scanned on `threads`
/// threads (0 for every core); a member too large to hold is streamed.
std::unique_ptr<SampleBlocks> zip_blocks(std::unique_ptr<Zip> zip, std::vector<const ZipMember*> members,
                                         SampleLayout layout, unsigned threads);

}  // namespace lcdscope
