// The two forms of --vary: a sweep, KEY=A..B, and a list, KEY=V1,V2,….
#pragma once

#include "renderer/api/request.hpp"

namespace filigree {

struct Sweep {
    std::string key;
    double from = 0, to = 0;

    /// The first frame has `from`, and the last has `to`.
    Change at(int frame, int frames) const;
};

Sweep parse_sweep(const std::string& text);

/// Commas inside brackets or quotes belong to a value. A..B of whole numbers stands for each of them.
std::vector<Override> parse_variations(const std::string& text);

/// KEY=VALUE, as given to `flag`.
Override parse_assignment(const std::string& text, const std::string& flag);

}  // namespace filigree
