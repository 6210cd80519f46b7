// Stores a Film losslessly in an EXR "part" file, which is a checkpoint or one shard of a still.
#pragma once

#include "renderer/figure/annotations.hpp"
#include "renderer/film/develop.hpp"

namespace filigree {

struct PartInfo {
    Provenance provenance;
    Shard shard;
    bool finished = false;
    /// Set by read_part_info(): whether the file holds only its shard's tiles, packed side by side.
    bool is_packed = false;
    Annotations annotations = {};
};

void write_part(const std::filesystem::path& path, const Film& film, const PartInfo& info, Cancel cancel = {});

/// Throws InputError if the file is not a part file.
PartInfo read_part_info(const std::filesystem::path& path);

/// Copies the pixels that the part's shard owns into `film`, which must have the part's settings or be a band
/// of rows cropped from them. `whole` is the film window of the part's settings, before cropping to a band.
void read_part(const std::filesystem::path& path, const PartInfo& info, const Rect& whole, Film& film);

}  // namespace filigree
