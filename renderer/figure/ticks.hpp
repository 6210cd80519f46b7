// Chooses the round values that are marked on a colour bar, and their texts.
#pragma once

#include "renderer/figure/annotations.hpp"

namespace filigree {

struct Tick {
    double share;
    std::string text;
};

/// Returns ticks at round numbers or dates, at most about `most` of them.
std::vector<Tick> ticks_of(const ColorKey& key, int most);

}  // namespace filigree
