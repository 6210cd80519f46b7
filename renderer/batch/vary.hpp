// Parses the two forms of --vary: a sweep, KEY=A..B or KEY=A..B:log, and a list, KEY=V1,V2,….
#pragma once

#include "renderer/api/request.hpp"

namespace filigree {

inline constexpr std::size_t max_panels = 100;

/// Returns a frame's time in the animation, from 0 at the first frame to 1 at the last.
inline double moment_of(int frame, int frames) {
    return frames > 1 ? static_cast<double>(frame) / (frames - 1) : 0;
}

/// Parses a time in the animation, from 0 to 1, which may be written as a fraction or a percentage. `flag` is
/// for the error message.
double parse_moment(const std::string& text, const std::string& flag);

struct Sweep {
    std::string key;
    double from = 0, to = 0;
    Pace pace = Pace::steps;

    /// The first frame has `from`, and the last has `to`.
    Change at(int frame, int frames) const { return at(moment_of(frame, frames)); }
    Change at(double moment) const;
};

Sweep parse_sweep(const std::string& text);

/// Parses KEY=V1,V2,… into one override for each value. Commas inside brackets or quotes belong to a value.
/// KEY=A..B with whole numbers stands for every integer from A to B.
std::vector<Override> parse_variations(const std::string& text);

/// Parses KEY=VALUE. `flag` is for the error message.
Override parse_assignment(const std::string& text, const std::string& flag);

}  // namespace filigree
