// What libFuzzer calls. FILIGREE_PARSER names the parser.
#include <tbb/global_control.h>

#include <cstdint>
#include <cstdlib>

#include "tests/fuzz/parsers.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
    static const char* const parser = std::getenv("FILIGREE_PARSER");
    filigree::test::try_parser(parser != nullptr ? parser : "scene",
                               {reinterpret_cast<const char*>(data), size});
    return 0;
}
