// A Film as an EXR file, exactly: a checkpoint, or one shard of a still.
#pragma once

#include "renderer/figure/annotations.hpp"
#include "renderer/film/develop.hpp"

namespace filigree {

struct PartInfo {
    Provenance provenance;
    Shard shard;
    bool finished = false;
    bool is_packed = false;  ///< Of one that was read: whether it holds only its own tiles.
    Annotations annotations = {};
};

void write_part(const std::filesystem::path& path, const Film& film, const PartInfo& info, Cancel cancel = {});

/// Throws InputError if the file is no part.
PartInfo read_part_info(const std::filesystem::path& path);

/// Copies the pixels that the part's shard owns into a film made from the same settings, or into one for a band
/// of those. `whole` is the window of the first.
void read_part(const std::filesystem::path& path, const PartInfo& info, const Rect& whole, Film& film);

}  // namespace filigree
