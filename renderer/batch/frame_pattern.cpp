#include "renderer/batch/frame_pattern.hpp"

#include <fmt/format.h>

#include "primitives/base/error.hpp"

namespace filigree {

std::filesystem::path frame_path(const std::string& pattern, int frame) {
    std::string path;
    int numbers = 0;
    for (std::size_t at = 0; at < pattern.size(); ++at) {
        const std::size_t end = pattern.find_first_not_of("0123456789", at + 1);
        if (pattern[at] == '%' && end <= at + 3 && pattern[end] == 'd') {
            path += fmt::format("{:0{}}", frame,
                                end > at + 1 ? std::stoi(pattern.substr(at + 1, end - at - 1)) : 0);
            at = end;
            ++numbers;
            continue;
        }
        path += pattern[at];
        if (pattern.compare(at, 2, "%%") == 0) ++at;
    }
    if (numbers != 1)
        throw InputError(fmt::format("{} must hold the frame number exactly once, as in frames/%04d.png",
                                     in_quotes(pattern)));
    return path;
}

}  // namespace filigree
