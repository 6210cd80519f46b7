// How many samples each pixel takes next. The answer depends on the film alone, so work can stop and resume
// anywhere.
#pragma once

#include "renderer/film/film.hpp"
#include "renderer/shade/render_scene.hpp"

namespace filigree {

class SamplePlan {
public:
    explicit SamplePlan(const RenderScene& scene);

    /// The next round of each pixel of the tile that needs one.
    void next_rounds(const Film& film, const Rect& tile, std::vector<Round>& rounds) const;

private:
    static constexpr int block_side = 4;

    void mark_geometry(const View& view, const Box& cell);
    bool is_clean(const Film& film, const Rect& tile, int x, int y, double taken) const;

    std::uint32_t most_;
    std::optional<double> noise_;
    int blocks_across_;
    std::vector<bool> near_geometry_;  // For each block of pixels.
};

}  // namespace filigree
