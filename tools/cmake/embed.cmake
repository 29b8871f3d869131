# Writes OUTPUT, a C++ file in which FUNCTION() returns the name and bytes of each of FILES.
string(REPLACE "|" ";" FILES "${FILES}")
set(rows "")
foreach(path IN LISTS FILES)
    file(READ ${path} hex HEX)
    file(SIZE ${path} size)
    get_filename_component(name ${path} NAME)
    string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${hex}")
    string(APPEND rows "        {\"${name}\", {\"${bytes}\", ${size}}},\n")
endforeach()
file(WRITE ${OUTPUT} "// NOLINTBEGIN
#include \"captures/support/embedded.hpp\"
namespace lcdscope {
std::span<const EmbeddedFile> ${FUNCTION}() {
    static constexpr EmbeddedFile files[] = {
${rows}    };
    return files;
}
}
// NOLINTEND
")
